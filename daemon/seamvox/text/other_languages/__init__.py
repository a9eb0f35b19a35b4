"""Languages other than English, which eSpeak NG pronounces."""
