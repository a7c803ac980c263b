"""What a column can be. Each role is declared here and nowhere else.

A declaration gives `--column` its role, the app its menu and the reader its headers. A header is
matched whole, without case, spaces or punctuation, so "Target species" is not the species.
"""

from dataclasses import dataclass
from enum import Enum, auto

from yearclass.options.headers import Headers, Kind


class Parser(Enum):
    """How a role's cells are read."""

    LABEL = auto()  # as text, into the table's `labels` under the role's name
    NUMBER = auto()  # as numbers, into its `values` under the role's name
    OWN_TEXT = auto()  # as text, by the code that uses the role
    OWN_NUMBER = auto()  # as numbers, by the code that uses the role


@dataclass(frozen=True)
class Role:
    """One thing that a column can be.

    Attributes
    ----------
    name : as in ``--column NAME=HEADER``.
    label, description : what the app shows.
    headers : families of headers, from the most to the least preferred.
    examples : some of those headers, with commas between them, for the manual.
    unit : the quantity in `UNIT_SPELLINGS` whose unit may end the header.
    series : patterns of numbered headers, with the number as their one group.
    joins : whether it can take several columns, as ``A+B``.
    of_sample : whether it tells one sample from another.
    is_common : whether the app shows its menu unfolded.
    """

    name: str
    label: str
    description: str
    parser: Parser
    headers: tuple[Headers, ...]
    examples: str
    unit: str = ""
    series: tuple[str, ...] = ()
    joins: bool = False
    of_sample: bool = False
    is_common: bool = False


ID = "(?:id|no|num|nbr|number|code|cd|name)"
LENGTH = "(?:length|lengths|lenght|lenth|len|lgth|lngth|lngt|lgt|lth)"
WEIGHT = "(?:weight|weights|wieght|wt|wgt|wght|mass)"
STRUCTURE = "(?:otoliths?|oto|scales?|spines?|finrays?|rays?|cleithrum|cleithra|opercle|vertebra)"
_CAPTURE = "(?:(?:at)?cap(?:ture)?)?"
_TAKEN = "(?:sample|sampling|sampled|samp|survey|trip|capture|cap|catch|collection|coll|event)"
_WATER = "(?:lake|water|waterbody|bodyofwater|reservoir|river|stream|creek|pond|impoundment|wb)"
_SPECIES = "(?:species|specie|spp|sp|spec|taxon|taxa)"
_MICRONS = "(?:mm|um)?"  # Radii are used only as ratios, so their unit does not matter.

_DECLARED = (
    Role("species", "Species", "Species name or code", Parser.OWN_TEXT,
        (
            Headers(f"(?:fish|{_SPECIES})?(?:common|com)name|(?:fish)?{_SPECIES}(?:name|common)?"),
            Headers(
                f"(?:fish)?{_SPECIES}(?:{ID}|abbr|abbrev|abbreviation|caught)|fishcode|fishname"
            ),
            Headers("espece|especie|art|fischart|(?:scientific|sci|latin)name|common"),
        ),
        is_common=True,
        examples="Species, Spp, Spp. Code, specCode, Common name, Scientific name, Taxon",
    ),
    Role("length", "Length", "Length of the fish", Parser.OWN_NUMBER,
        (
            Headers(f"(?:fish)?(?:(?:max)?(?:total|tot|tl|t){LENGTH}|{LENGTH}(?:total|tl)|tl)"),
            Headers(
                f"(?:fish|ind|individual|body|capture|measured)?{LENGTH}{_CAPTURE}|tl{_CAPTURE}"
            ),
            Headers("longueur(?:totale)?|longitud(?:total)?|talla|lange|laenge|lengde|langd|lt"),
            Headers(
                f"(?:fish)?(?:(?:fork|frk|fl|f){LENGTH}|{LENGTH}(?:fork|fl)|fl|fork)", Kind.FORK
            ),
            Headers(f"(?:standard|std|sl){LENGTH}|{LENGTH}(?:standard|sl)|sl", Kind.STANDARD),
            Headers(
                f"(?:{LENGTH}|tl|size|inch|cm|mm|l)(?:group|grp|bin|class|cat|category|interval)",
                Kind.BIN,
            ),
            Headers("l|lc|size|fishsize", Kind.WEAK),
        ),
        unit="length",
        is_common=True,
        examples="Total length, TL, Length, len, lencap, mm, cm, inches, Fork length, FL, SL, "
        "Length group, Inch class",
    ),
    Role("weight", "Weight", "Weight of the fish", Parser.OWN_NUMBER,
        (
            Headers(f"(?:fish|ind|individual|body|wet|whole|round|live)?{WEIGHT}{_CAPTURE}"),
            Headers(f"(?:total|tot){WEIGHT}|tw|bw|poids|masse|peso|gewicht|vekt|vikt"),
            Headers("w", Kind.WEAK),
        ),
        unit="weight",
        is_common=True,
        examples="Weight, Wt, wgt, Mass, grams, kg, pounds, oz",
    ),
    Role("age", "Age", "Final age, in years", Parser.OWN_NUMBER,
        (
            Headers(
                "(?:final|consensus|agreed|assigned|resolved)age|age(?:final|consensus)|consensus"
            ),
            Headers(
                f"(?:fish|est|estimated)?age{_CAPTURE}(?:in)?(?:y|yrs?|years?)?|edad|alter|alder"
            ),
            Headers("age(?:class|group|est|estimate)|annuli|(?:no|num|number)(?:of)?annuli"),
        ),
        is_common=True,
        examples="Age, Final age, Consensus age, agecap, Age class, Annuli",
    ),
    Role("count", "Count", "How many fish the row stands for", Parser.OWN_NUMBER,
        (
            Headers("(?:fish)?(?:count|cnt|tally|freq|frequency|qty|quantity)|anzahl|nombre"),
            Headers(
                "(?:number|num|no|n)(?:of)?(?:individuals|indiv|ind|fish|caught|captured|collected)"
            ),
            Headers(
                "(?:total)?(?:catch|caught|count)|total(?:number|no|fish|n)|catchn|abundance",
                Kind.WEAK,
            ),
            Headers("n|number|num|no|individuals|(?:number|num|no|n)measured", Kind.WEAK),
            Headers(
                "(?:mean)?(?:cpue|cpe|catchrate)|(?:catch|fish|no|number)per.+"
                "|(?:catch|fish)(?:h|hr|hour|net|netnight|nn|lift)",
                Kind.RATE,
            ),
        ),
        is_common=True,
        examples="Count, Number of individuals, Num fish, Frequency, Tally, Catch, N, CPUE",
    ),
    Role("sample", "Sample", "The net, run or station; A+B joins columns", Parser.OWN_TEXT,
        (
            Headers(f"(?:sample|samp|event|collection|effort|survey|visit){ID}|sample|uid"),
            Headers(
                f"(?:sample|samp|sampling)?(?:station|stn|sta|site|transect|reach|segment|section){ID}?"
            ),
            Headers(f"(?:net|set|netset|filet|run|haul|tow|trap|lift|pass|rep|replicate){ID}?"),
        ),
        joins=True,
        of_sample=True,
        is_common=True,
        examples="Sample, SampNo, UID, Station, Site, Transect, Reach, Section, Net, netID, "
        "Set, Run, Haul, Tow, Trap, Pass",
    ),
    Role("effort", "Effort", "Effort of the whole sample", Parser.OWN_NUMBER,
        (
            Headers(
                "(?:total|sample|sampling|fishing|shock|ef|electrofishing)?effort(?:time|value)?"
                "|eff(?=[hms])"
            ),
            Headers(
                "(?:sample|set|run|soak|shock)?duration|timefished|timeshocked|(?:soak|run)time"
            ),
            Headers("(?:shock|shocking|pedal|on|ef|electrofishing|fishing|generator|power)time"),
        ),
        unit="effort",
        joins=True,
        is_common=True,
        examples="Effort, Duration, Shock time, Soak time, Seconds, Minutes, Hours, Net nights",
    ),
    Role("nets", "Nets", "How many nets the sample had; multiplies its nights or hours",
        Parser.OWN_NUMBER,
        (
            Headers(
                "(?:number|num|no|n|total)?(?:of)?(?:gill|trap|fyke|hoop)?(?:nets|traps|fykes)"
                "(?:set|fished|used|lifted)?|(?:net|trap)count"
            ),
        ),
        examples="Nets, Number of nets, No. traps",
    ),
    Role("water", "Water", "The lake or river; samples from different waters are never merged",
        Parser.OWN_TEXT,
        (
            Headers(f"{_WATER}(?:name)?|lac|lago|gewasser"),
            Headers(f"{_WATER}(?:{ID}|key)|wbic|(?:(?:mn)?dow|gnis)(?:{ID})?|pool{ID}?"),
            Headers(f"(?:location|loc|locality){ID}?", Kind.WEAK),
            Headers("basin|drainage|watershed|system|population", Kind.WEAK),
            Headers("(?:county|cnty|parish|township)(?:name|code)?|region|district", Kind.WEAK),
        ),
        joins=True,
        of_sample=True,
        examples="Lake, Lake code, Waterbody, Reservoir, River, Stream, Pond, Pool, WBIC, "
        "Location, Basin, County, Region",
    ),
    Role("date", "Date", "Date of the sample", Parser.OWN_TEXT,
        (
            Headers(
                f"{_TAKEN}?(?:date|dt)(?:time)?|date(?:of)?(?:{_TAKEN}|collected|caught|captured)"
            ),
            Headers("(?:set|start|lift|pull|end)date|date(?:set|lifted|pulled)|datum|fecha"),
            Headers(
                "(?:s|f|e|st|beg|begin|beginning|finish|stop|net|run|haul|site|visit|field"
                "|effort|fishing|shock|retrieval|retrieve|deploy|deployment|activity|obs)(?:date|dt)"
                "(?:time)?|date(?:start|started|begin|end|in|out|fished|shocked|surveyed|deployed)"
                "|when|sampled|fished|collected|timestamp",
                Kind.WEAK,
            ),
        ),
        of_sample=True,
        is_common=True,
        examples="Date, Sample date, Trip date, Set date, Lift date",
    ),
    Role("year", "Year", "Year of the sample", Parser.OWN_TEXT,
        (Headers(f"{_TAKEN}?(?:year|yr)|(?:year|yr){_TAKEN}|yyyy|yy|annee|ano|jahr"),),
        of_sample=True,
        examples="Year, Yr, yearcap, Survey year",
    ),
    Role("month", "Month", "Month of the sample", Parser.OWN_TEXT,
        (Headers(f"{_TAKEN}?(?:month|mon|mo)|mois|mes|monat"),),
        of_sample=True,
        examples="Month, Mo",
    ),
    Role("day", "Day", "Day of the month", Parser.OWN_TEXT,
        (Headers(f"{_TAKEN}?day|dd|dy|jour|dia"),),
        of_sample=True,
        examples="Day, dd",
    ),
    Role("time", "Time", "Time at which the sample began", Parser.OWN_TEXT,
        (Headers("(?:start|s|set|sample)?time|timeofday"),),
        of_sample=True,
        examples="Time, Start time",
    ),
    Role("gear", "Gear", "Gear or method", Parser.LABEL,
        (
            Headers(f"gear(?:type|used|{ID})?|engin"),
            Headers(f"{_TAKEN}?(?:method|gear)(?:type|code)?|nettype"),
        ),
        joins=True,
        of_sample=True,
        is_common=True,
        examples="Gear, Gear type, Gear code, Method",
    ),
    Role("stratum", "Stratum", "Stratum of the sample, in a stratified survey", Parser.LABEL,
        (Headers(f"(?:habitat|sample|sampling|site)?(?:stratum|strata){ID}?"),),
        joins=True,
        of_sample=True,
        examples="Stratum, Strata",
    ),
    Role("site_type", "Site type", "Whether the site was random, or fixed (chosen by hand)",
        Parser.LABEL,
        (Headers("(?:site|station)(?:type|selection)|fixedorrandom|randomorfixed"),),
        of_sample=True,
        examples="Site type, Site selection",
    ),
    Role("sex", "Sex", "Sex", Parser.OWN_TEXT,
        (Headers("(?:fish)?(?:sex|gender)(?:code|mf|mfu)?|sexe|sexo|geschlecht"),),
        examples="Sex, Gender",
    ),
    Role("maturity", "Maturity", "Mature or immature", Parser.OWN_TEXT,
        (Headers("(?:sexual)?(?:maturity|mature|mat)(?:code|stage|status|state|yn)?|maturite"),),
        examples="Maturity, Mature",
    ),
    Role("fish_id", "Fish ID", "The fish's own number or tag", Parser.LABEL,
        (
            Headers(f"(?:fish|specimen|individual|indiv){ID}|fish|specimen"),
            Headers(f"id|idno|indiv|(?:envelope|otolith|scale|tag|age){ID}|tag|envelope"),
            Headers(f"(?:pit|pittag|floy|floytag){ID}?"),
        ),
        joins=True,
        examples="Fish ID, Fish, ID, Specimen, Tag, PIT, Envelope",
    ),
    Role("recapture", "Recapture", "Whether the fish had been caught before", Parser.OWN_TEXT,
        (Headers(
            "(?:is|was|mark|markor)?(?:recapt?|recaptured?|recaught)"
            "(?:yn|flag|status|code|ind|indicator)?"
        ),),
        examples="Recapture, Recap",
    ),
    Role("back_calculated", "Back-calculated", "Whether the length is that of an earlier year",
        Parser.OWN_TEXT,
        (Headers("(?:is)?(?:backcalc|backcalculated|backcalculation)(?:yn|flag)?"),),
        examples="Back-calculated",
    ),
    Role("length_unit", "Length unit", "Unit of length, where it differs by row", Parser.OWN_TEXT,
        (Headers(f"(?:{LENGTH}|tl)(?:units?|uom)"),),
        examples="Length unit",
    ),
    Role("weight_unit", "Weight unit", "Unit of weight, where it differs by row", Parser.OWN_TEXT,
        (Headers(f"{WEIGHT}(?:units?|uom)"),),
        examples="Weight unit",
    ),
    Role("effort_unit", "Effort unit", "Unit of effort, where it differs by row", Parser.OWN_TEXT,
        (
            Headers("(?:effort|duration)(?:units?|uom|measure)|units?ofeffort"),
            Headers("units?", Kind.WEAK),
        ),
        examples="Effort unit",
    ),
    Role("readers", "Readers", "Ages by each reader or structure, as A+B+C", Parser.OWN_NUMBER,
        (
            Headers(
                f"(?:age)?{STRUCTURE}?(?:age)?(?:reader|read|rdr|ager|reading)(?:[0-9]+|[a-z])(?:age)?"
            ),
            Headers(f"(?:age)?{STRUCTURE}(?:age)?(?:r?[0-9]|[abc])?(?:age)?|ager[0-9]|r[0-9]age"),
        ),
        joins=True,
        examples="Reader 1, Reader B, Otolith, Otolith 2, Scale age, Spine",
    ),
    Role("radii", "Radii", "Radius at each annulus, as A+B+C or FIRST..LAST", Parser.OWN_NUMBER,
        (
            Headers(
                f"(?:(?:annulus|annular|anu)?(?:radius|rad)|ri|radi|distance|anu){_MICRONS}",
                Kind.LONG,
            ),
        ),
        series=(
            f"(?:anu|ann|annulus|annuli|rad|radius|radii|ring)([0-9]{{1,3}}){_MICRONS}",
            f"([0-9]{{1,3}})(?:st|nd|rd|th)(?:annulus|ann|ring|radius)?{_MICRONS}",
        ),
        joins=True,
        examples="anu1, rad1, Annulus 1, 1st, 2nd, Radius",
    ),
    Role("increments", "Increments", "Growth between annuli, as A+B+C or FIRST..LAST",
        Parser.OWN_NUMBER,
        (Headers(f"(?:inc|increment|incrementwidth){_MICRONS}", Kind.LONG),),
        series=(f"(?:inc|incr|increment)([0-9]{{1,3}}){_MICRONS}",),
        joins=True,
        examples="inc1, Increment 2, Increment",
    ),
    Role("edge", "Edge", "Radius of the structure at capture", Parser.OWN_NUMBER,
        (
            Headers(
                f"(?:(?:rad|radius|r)(?:at)?(?:cap|capture|edge|total)|rc|sc|{STRUCTURE}rad(?:ius)?){_MICRONS}"
            ),
            Headers(f"(?:(?:total|edge|capture)rad(?:ius)?|edge|margin|edgedistance){_MICRONS}"),
        ),
        examples="radcap, Edge, Scale radius, Total radius",
    ),
    Role("annulus", "Annulus", "Number of the annulus, in a file with a row for each annulus",
        Parser.OWN_NUMBER,
        (Headers("(?:annulus|anu|ann|ring|increment|inc)(?:no|num|number)|annulus|agei|ann"),),
        examples="Annulus, Annulus number",
    ),
    Role("reader", "Reader", "Who or what gave the age, in a file with a row for each reading",
        Parser.OWN_TEXT,
        (Headers(f"(?:reader|ager){ID}?|agedby"),),
        examples="Reader, Aged by",
    ),
)  # fmt: skip
ROLES = {role.name: role for role in _DECLARED}
"""Every role by name. A header that fits two goes to the first."""
