"""``python -m yearclass``."""

from yearclass.cli.start import main

if __name__ == "__main__":
    main()
