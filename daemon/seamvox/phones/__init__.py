"""Phones as people write them: alphabets, strings, maps and .pho files."""
