"""Invented files, as crews keep them. Each function's docstring gives the right answer.

Each saves its file in a folder, and returns the path with the options that a user would give.
"""

import csv
import datetime as dt

import numpy as np
from openpyxl import Workbook

BASS = "Largemouth Bass"
# Eight of stock length, four of them of quality length: PSD 50.
RUN = [150, 180, 210, 240, 270, 290, 310, 340, 380, 420]


def run(i):
    return [mm + (3 * i + j) % 7 for j, mm in enumerate(RUN)]


def grams(mm):
    return round(10**-5.528 * mm**3.273)


def text(path, rows, **kw):
    with path.open("w", newline="", encoding="utf-8") as f:
        csv.writer(f, **kw).writerows(rows)
    return path


def book(path, sheets, merged=()):
    wb = Workbook()
    wb.remove(wb.active)
    for name, rows in sheets.items():
        ws = wb.create_sheet(name)
        for r in rows:
            ws.append(r)
    for m in merged:
        wb.worksheets[0].merge_cells(m)
    wb.save(path)
    return path


def aged(counts, seed=1, first=1):
    rng = np.random.default_rng(seed)
    return [
        (a, round(520 * (1 - np.exp(-0.27 * a)) * rng.normal(1, 0.06)))
        for a, n in enumerate(counts, first)
        for _ in range(n)
    ]


def outings(folder):
    """80 fish, 8 samples (4 stations on 2 outings), 40 an hour."""
    rows = [["Waterbody", "Outing", "Stn", "Shock secs", "Spp", "TL"]]
    for o in (1, 2):
        for s in range(1, 5):
            rows += [["Elk Lake", o, s, 900, "LMB", mm] for mm in run(s + 4 * o)]
    return text(folder / "outings.csv", rows), {}


def recaptures_in_remarks(folder):
    """60 rows, 9 marked recap in Remarks: 51 fish."""
    rows = [["Lake", "Date", "Run", "Minutes", "Species", "Length (mm)", "Remarks"]]
    for s in range(6):
        for j, mm in enumerate(run(s)):
            note = (
                "RECAP - LP clip"
                if s >= 3 and j in (4, 6, 8)
                else "hook scar"
                if j == 5
                else "lesion"
                if (s, j) == (1, 2)
                else ""
            )
            rows.append(["Elk Lake", f"5/{14 + s // 3 * 7}/2024", s % 3 + 1, 30, BASS, mm, note])
    return text(folder / "remarks.csv", rows), {}


def plus_count_column(folder):
    """40 measured and 60 more counted: 100 fish, 4 samples, 100 an hour."""
    rows = [["Lake", "Site", "Effort (min)", "Species", "Length (mm)", "Not measured"]]
    for s in range(4):
        rows += [
            ["Elk Lake", s + 1, 15, BASS, mm, 15 if j == 9 else None] for j, mm in enumerate(run(s))
        ]
    return book(folder / "extra.xlsx", {"Data": rows}), {}


def blocks_side_by_side(folder):
    """A field form with three Length/Weight pairs across: 30 fish, PSD 50."""
    rows = [["Elk Lake bass, 14 May 2024"], [], ["Length (mm)", "Weight (g)"] * 3]
    for three in zip(run(0), run(1)[::-1], run(2), strict=True):
        rows.append([v for mm in three for v in (mm, grams(mm))])
    return book(folder / "form.xlsx", {"Form": rows}), {"species": BASS}


def subtotals_between_sites(folder):
    """40 fish, 4 samples, 40 an hour, PSD 50; a subtotal and an average under each site."""
    rows = [["Site", "Effort (min)", "Species", "Length (mm)", "Weight (g)"]]
    for s in range(4):
        lengths = run(s)
        rows += [[f"Site {s + 1}", 15, BASS, mm, grams(mm)] for mm in lengths]
        rows += [
            [f"Site {s + 1} Avg.", None, None, sum(lengths) / 10, sum(map(grams, lengths)) / 10],
            [f"Site {s + 1} Count", None, None, 10, 10],
        ]
    return book(folder / "subtotals.xlsx", {"2024": rows}), {}


def ditto_marks(folder):
    """40 bass in one lake, 4 samples, 40 an hour, PSD 50."""
    rows = [["Lake", "Date", "Site", "Effort (min)", "Species", "Length (mm)"]]
    for s in range(4):
        for j, mm in enumerate(run(s)):
            rows.append((['"'] * 5 if j else ["Elk Lake", "2024-05-14", s + 1, 15, BASS]) + [mm])
    return text(folder / "ditto.csv", rows), {}


def a_row_a_prey_item(folder):
    """20 fish, PSD 50; each has a row for each kind of prey."""
    rows = [["Lake", "Stomach #", "Species", "TL (mm)", "Wt (g)", "Prey", "Prey count"]]
    for i, mm in enumerate(run(0) + run(1)):
        for k, prey in enumerate(["crayfish", "shad", "insects"][: 3 if mm > 300 else 1]):
            rows.append(["Elk Lake", i + 1, BASS, mm, grams(mm), prey, 1 + (i + k) % 4])
    return text(folder / "diet.csv", rows), {}


def two_long_lakes(folder):
    """Two Long Lakes, told apart by DOW number: PSD 0 and 100."""
    rows = [["Lake Name", "DOW", "Survey Date", "Station", "On-time (s)", "Species", "Length (mm)"]]
    for dow, day, base in (("11-0142-00", "6/13/2024", 210), ("29-0161-00", "6/20/2024", 310)):
        for s in range(3):
            rows += [
                ["Long", dow, day, f"EF{s + 1}", 1200, "LMB", base + 9 * j + s] for j in range(8)
            ]
    return text(folder / "long.csv", rows), {"by": "Lake Name"}


def empty_nets_in_words(folder):
    """30 bass in 6 nets, 5 a net-night. Three are empty, each written another way."""
    rows = [["Lake", "Net #", "Net nights", "Species", "Length (mm)"]]
    for s in range(3):
        rows += [["Elk Lake", s + 1, 1, BASS, mm] for mm in run(s)]
    rows += [
        ["Elk Lake", 4, 1, "EMPTY NET", ""],
        ["Elk Lake", 5, 1, "Nothing caught", 0],
        ["Elk Lake", 6, 1, "NFC", ""],
    ]
    return text(folder / "empty.csv", rows), {}


def failed_nets(folder):
    """Two of six nets did not fish: 40 fish in 4 good nets, 10 a net-night."""
    rows = [["Lake", "Net", "Net nights", "Valid set?", "Species", "Length (mm)"]]
    for s in range(4):
        rows += [["Elk Lake", s + 1, 1, "Y", BASS, mm] for mm in run(s)]
    rows += [["Elk Lake", 5, 1, "N", "", ""], ["Elk Lake", 6, 1, "N", "", ""]]
    return text(folder / "failed.csv", rows), {}


def too_many_to_count(folder):
    """Bluegill: 30 a haul from the 3 hauls that were counted. Bass: 4 a haul from 5."""
    rows = [["Pond", "Haul", "Effort (hauls)", "Bluegill", "Largemouth Bass"]]
    rows += [
        ["North", i + 1, 1, b, m]
        for i, (b, m) in enumerate([(20, 5), ("TNTC", 10), (30, None), (">500", 2), (40, 3)])
    ]
    return book(folder / "seine.xlsx", {"Seine": rows}), {}


def percent_at_age(folder):
    """Percentages at age are not 100 fish: no count of fish and no Chapman-Robson interval."""
    rows = [["Age", "Frequency (%)"], *enumerate([12, 35, 22, 13, 8, 5, 3, 2], 1)]
    return text(folder / "percent.csv", rows), {
        "species": "Walleye",
        "catch_curve": "chapman-robson",
    }


def effort_merged_over_sites(folder):
    """One timer reading of 30 min merged over two sites, twice: 40 fish in an hour, 40 an hour."""
    rows = [["Lake", "Site", "Effort (min)", "Species", "Length (mm)"]]
    for s in range(4):
        rows += [["Elk Lake", s + 1, 30, BASS, mm] for mm in run(s)]
    return book(
        folder / "merged.xlsx",
        {"Fish": rows},
        ["A2:A41", "B2:B11", "B12:B21", "B22:B31", "B32:B41", "C2:C21", "C22:C41"],
    ), {}


def minutes_point_seconds(folder):
    """10.30 is ten and a half minutes: 40 fish in 42 minutes, a mean of 57.2 an hour."""
    rows = [["Lake", "Transect", "Pedal time (min.sec)", "Species", "Length (mm)"]]
    for s, t in enumerate(["10.30", "10.45", "10.15", "10.30"]):
        rows += [["Elk Lake", s + 1, t, BASS, mm] for mm in run(s)]
    return text(folder / "pedal.csv", rows), {}


def run_past_midnight(folder):
    """Each fish has a time stamp, and run 3 passes midnight: 4 samples, 20 an hour."""
    rows = [["Lake", "Date/Time", "Run", "Effort (min)", "Species", "Length (mm)"]]
    for s in range(4):
        start = dt.datetime(2024, 5, 14, 21, 45) + dt.timedelta(hours=s)
        rows += [
            ["Elk Lake", start + dt.timedelta(minutes=3 * j), s + 1, 30, BASS, mm]
            for j, mm in enumerate(run(s))
        ]
    return book(folder / "tablet.xlsx", {"export": rows}), {}


def unit_changes_with_year(folder):
    """Inches in 2009 and mm in 2019 in one column, and another sheet in cm: PSD 50 each year."""
    head = ["Lake", "Year", "Species", "Length"]
    old = [["Elk Lake", 2009, BASS, round(mm / 25.4, 1)] for mm in run(0) + run(1)]
    new = [["Elk Lake", 2019, BASS, mm] for mm in run(2) + run(3) + run(4)]
    cm = [["Elk Lake", 2023, BASS, mm / 10] for mm in run(5) + run(6)]
    return book(
        folder / "history.xlsx",
        {"Archive": [head, *old, *new], "Recent": [[*head[:3], "Length (cm)"], *cm]},
    ), {"by": "year"}


def two_crews_two_codes(folder):
    """Crews write one species in four ways: 60 bass, 6 samples, 40 an hour."""
    rows = [["Lake", "Site", "Effort (min)", "Species", "Length (mm)"]]
    for s, name in enumerate(
        ["LMB", "LMB", "Bass, Largemouth", "Bass, Largemouth", "Largemouth", "LM Bass"]
    ):
        rows += [["Elk Lake", s + 1, 15, name, mm] for mm in run(s)]
    return text(folder / "crews.csv", rows), {}


def effort_file_half_matches(folder):
    """Sites 3 and 4 are 'Site 3' and '4A' in the effort file: 40 an hour, or a question."""
    rows = [["Lake", "Site", "Species", "Length (mm)"]]
    for s in range(4):
        rows += [["Elk Lake", s + 1, BASS, mm] for mm in run(s)]
    effort = text(
        folder / "runs.csv",
        [["Lake", "Site", "Minutes"], *[["Elk Lake", s, 15] for s in (1, 2, "Site 3", "4A")]],
    )
    return text(folder / "catch.csv", rows), {"effort": effort}


def only_keepers_aged(folder):
    """Of 150 fish, only 16 large ones were aged: no advice, nor do the small take their ages."""
    fish = aged([50, 40, 26, 14, 9, 6, 3, 2])
    big = [i for i, (a, mm) in enumerate(fish) if mm >= 350][-16:]
    rows = [["Species", "TL_mm", "WT_g", "Otolith age"]] + [
        [BASS, mm, grams(mm), a if i in big else ""] for i, (a, mm) in enumerate(fish)
    ]
    return text(folder / "keepers.csv", rows), {"regulations": ["none", "min:356"]}


def plus_group_across(folder):
    """Catch at age halves each year, Z 0.693; the last column, '6 & up', is a plus group."""
    rows = [
        ["Lake", "Species", "Age 1", "Age 2", "Age 3", "Age 4", "Age 5", "Age 6 & up"],
        ["Elk Lake", "Walleye", 100, 320, 160, 80, 40, 40],
    ]
    return book(folder / "ages.xlsx", {"Catch": rows}), {}


def clip_seen(folder):
    """Marked, captured or recaptured, by letter: 60 rows, 9 of them R, so 51 fish."""
    rows = [["Lake", "Date", "Run", "Minutes", "Species", "Length (mm)", "M/C/R"]]
    for s in range(6):
        rows += [
            [
                "Elk Lake",
                f"5/{14 + s // 3 * 7}/2024",
                s % 3 + 1,
                30,
                BASS,
                mm,
                "M" if s < 3 else "R" if j in (4, 6, 8) else "C",
            ]
            for j, mm in enumerate(run(s))
        ]
    return text(folder / "mcr.csv", rows), {}


def net_trouble_in_comments(folder):
    """Two of six nets did not fish, as their comments say: 10 a net-night from 4."""
    rows = [["Lake", "Net", "Net nights", "Species", "Length (mm)", "Comments"]]
    for s in range(4):
        rows += [["Elk Lake", s + 1, 1, BASS, mm, ""] for mm in run(s)]
    rows += [
        ["Elk Lake", 5, 1, "", "", "net stolen"],
        ["Elk Lake", 6, 1, "", "", "Collapsed, did not fish"],
    ]
    return text(folder / "trouble.csv", rows), {}


def rows_marked_to_omit(folder):
    """Ten of 50 rows have an x under Exclude: 40 fish, PSD 50."""
    rows = [["Lake", "Species", "Length (mm)", "Exclude"]]
    for s in range(4):
        rows += [["Elk Lake", BASS, mm, ""] for mm in run(s)]
    rows += [["Elk Lake", BASS, 400 + 7 * j, "x"] for j in range(10)]
    return text(folder / "omit.csv", rows), {}


def a_row_a_tissue(folder):
    """20 fish, PSD 50; the large ones have a row for each of three tissues."""
    rows = [["Lake", "Lab no.", "Species", "TL (mm)", "Wt (g)", "Tissue", "Hg (ppm)"]]
    for i, mm in enumerate(run(0) + run(1)):
        rows += [
            ["Elk Lake", f"24-{i + 101}", BASS, mm, grams(mm), t, round(mm / 900 + k / 13, 2)]
            for k, t in enumerate(["fillet", "liver", "gonad"][: 3 if mm > 300 else 1])
        ]
    return text(folder / "mercury.csv", rows), {}


def night_runs_with_date_and_time(folder):
    """Date and Time are logged for each fish; run 2 passes midnight: 4 samples, 20 an hour."""
    rows = [["Lake", "Date", "Time", "Station", "Effort (min)", "Species", "Length (mm)"]]
    for s in range(4):
        for j, mm in enumerate(run(s)):
            t = dt.datetime(2024, 5, 14, 22, 50) + dt.timedelta(hours=s, minutes=3 * j)
            rows.append(["Elk Lake", f"{t:%m/%d/%Y}", f"{t:%H:%M}", s + 1, 30, BASS, mm])
    return text(folder / "night.csv", rows), {}


def timer_never_reset(folder):
    """The timer reads 900, 1805, 2700, 3610 s at the end of each run: about 40 an hour."""
    rows = [["Lake", "Run", "Cumulative seconds", "Species", "Length (mm)"]]
    for s, t in enumerate([900, 1805, 2700, 3610]):
        rows += [["Elk Lake", s + 1, t, BASS, mm] for mm in run(s)]
    return text(folder / "timer.csv", rows), {}


def hours_and_minutes_run_together(folder):
    """Soak (hhmm) of 0130 is an hour and a half: 6.67 an hour."""
    rows = [["Lake", "Net", "Soak time (hhmm)", "Species", "Length (mm)"]]
    for s in range(4):
        rows += [["Elk Lake", s + 1, "0130", BASS, mm] for mm in run(s)]
    return text(folder / "soak.csv", rows), {}


def code_and_name_by_sheet(folder):
    """BLG on one sheet and Bluegill on the other: 40 fish, 4 samples, 40 an hour."""
    head = ["Lake", "Site", "Effort (min)", "Species", "Length (mm)"]
    sheets = {
        crew: [head] + [["Elk Lake", s, 15, name, mm // 2] for s in sites for mm in run(s)]
        for crew, name, sites in (("Boat 1", "BLG", (1, 2)), ("Boat 2", "Bluegill", (3, 4)))
    }
    return book(folder / "boats.xlsx", sheets), {}


def open_ended_length_columns(folder):
    """Inch groups across, from '<6' to '16+': 4 samples of 28 fish, 112 in all."""
    rows = [
        [
            "Site",
            "Effort (min)",
            "Species",
            "<6",
            "6-7.9",
            "8-9.9",
            "10-11.9",
            "12-13.9",
            "14-15.9",
            "16+",
        ]
    ]
    rows += [[s + 1, 30, BASS, 6, 5, 5, 4, 3, 2, 3] for s in range(4)]
    return book(folder / "groups.xlsx", {"Tally": rows}), {"length_unit": "in"}


def subsample_with_factor(folder):
    """A quarter of the catch was measured in two of four hauls: 100 fish, 25 a haul."""
    rows = [["Lake", "Haul", "Effort (hauls)", "Species", "Length (mm)", "Expansion factor"]]
    for s in range(4):
        rows += [["Elk Lake", s + 1, 1, BASS, mm, 4 if s < 2 else 1] for mm in run(s)]
    return text(folder / "trawl.csv", rows), {}
