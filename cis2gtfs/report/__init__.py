"""What a publisher sees of a conversion: report.json, report.html and the unplaced stops."""
