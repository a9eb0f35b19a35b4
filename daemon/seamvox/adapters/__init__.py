"""Seamvox inside other programs: MBROLA's command line, Speech Dispatcher and Home Assistant."""
