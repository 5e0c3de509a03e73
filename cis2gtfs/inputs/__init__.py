"""What a run reads: the messages, the download folder and the reference data found there."""
