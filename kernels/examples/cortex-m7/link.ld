/* Arm's MPS2 AN500 board, held to the RAM of a small microcontroller. There is no heap. */
MEMORY {
    ROM (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 256K
}
ENTRY(reset)
SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) . = ALIGN(4); } > ROM
    .init_array : { constructors = .; KEEP(*(.init_array*)) constructors_end = .; } > ROM
    .ARM.exidx : { *(.ARM.exidx*) } > ROM
    .data : { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > RAM AT > ROM
    .bss (NOLOAD) : { *(.bss*) *(COMMON) . = ALIGN(8); bss_end = .; } > RAM
    data_in_rom = LOADADDR(.data);
    stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
