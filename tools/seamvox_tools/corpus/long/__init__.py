"""Cut a long recording into takes: hear its words, place each phrase in the text, and save the pieces that fit."""
