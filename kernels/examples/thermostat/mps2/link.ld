/* Arm's MPS2 boards, held to the RAM of a small microcontroller. There is no heap.
 * The stack comes first, so that if it overflows the processor faults. */
RAM_BYTES = DEFINED(RAM_BYTES) ? RAM_BYTES : 96K;
STACK_BYTES = DEFINED(STACK_BYTES) ? STACK_BYTES : 17K;
MEMORY {
    ROM (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = RAM_BYTES
}
ENTRY(reset)
SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) . = ALIGN(4); } > ROM
    .init_array : { constructors = .; KEEP(*(.init_array*)) constructors_end = .; } > ROM
    .ARM.exidx : { *(.ARM.exidx*) } > ROM
    .stack (NOLOAD) : { stack_bottom = .; . += STACK_BYTES; stack_top = .; } > RAM
    .data : { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > RAM AT > ROM
    .bss (NOLOAD) : { *(.bss*) *(COMMON) . = ALIGN(8); bss_end = .; } > RAM
    data_in_rom = LOADADDR(.data);
}
