from cis2gtfs.cli import main

main()
