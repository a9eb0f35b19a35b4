/* Puts a file into ROM, between the symbols NAME and NAME_end. */
.macro file name, path
    .section .rodata.\name
    .balign 4
    .global \name, \name\()_end
\name:
    .incbin "\path"
\name\()_end:
.endm

file voice_file, VOICE_PATH
file dictionary_file, DICTIONARY_PATH
file script_file, SCRIPT_PATH
.byte 0
