"""What to record: a short script that covers the diphones of a language, or the gaps of a voice."""
