"""What the validators' notices mean, for those that the real timetable is known to raise."""

from cis2gtfs.base.language import Text

_FAST = Text(
    "A train runs between two stops faster than the validator expects. This is normal on the night "
    "when summer time begins, whose trips have ids that end in that date. On other days, check "
    "that both stops are in the right place on the map."
)
MEANINGS = {
    "missing_feed_contact_email_and_url": Text(
        "The feed names no contact. Before you publish it, set `contact-email` in the "
        "configuration."
    ),
    "mixed_case_recommended_field": Text(
        "A name is written in an unusual mix of capitals and small letters. The source spells it "
        "so, and you need not act."
    ),
    "fast_travel_between_consecutive_stops": _FAST,
    "fast_travel_between_far_stops": _FAST,
    "big_gap_in_service": Text(
        "A trip has a long break between its days, as seasonal trains do. You need not act."
    ),
    "service_window_outside_feed_period": Text(
        "A few night trains run after the last day of full service. You need not act."
    ),
    "trip_headsign_matches_intermediate_stop": Text(
        "A train shows a station as its destination, and then goes on to a car terminal or a "
        "depot. You need not act."
    ),
    "trip_coverage_not_active_for_next7_days": Text(
        "The feed's first week has days with fewer trains than usual, such as a Sunday or a "
        "holiday. You need not act."
    ),
    "feed_expiration_date7_days": Text("The feed ends within a week. Add the next timetable year."),
    "feed_expiration_date30_days": Text(
        "The feed ends within 30 days. This is normal before the December change, until the next "
        "year is published."
    ),
    "expired_calendar": Text("Some trips run on past days only. `--from today-1` leaves them out."),
    "unknown_file": Text(
        "This validator does not know licenses.txt yet, which GTFS has adopted. You need not act."
    ),
    "future_feed": Text("The feed starts after the day of the check. You need not act."),
    "future_calendar": Text("The feed starts after the day of the check. You need not act."),
    "duplicate_route_name": Text(
        "Two routes of one operator have the same name. You may rename one in routes.csv."
    ),
    "stop_too_far_from_shape": Text(
        "A stop lies over 100 m from the line that is drawn for its train. Check its position."
    ),
    "stop_too_far_from_shape_using_user_distance": Text(
        "A stop lies over 100 m from the line that is drawn for its train. Check its position."
    ),
    "route_color_contrast": Text(
        "A line's label is hard to read on its colour. Change `colour` or `text_colour` in your "
        "table."
    ),
}
