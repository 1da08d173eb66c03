/* CP/M-86's small model. Code and data each have a segment of their own, so their addresses
   overlap; the data follows the 100H bytes of the base page. */
PHDRS { code PT_LOAD FLAGS(5); data PT_LOAD FLAGS(6); }
SECTIONS {
    .text 0 : { *(.text*) } :code
    .data 0x100 : { *(.rodata*) *(.data*) } :data
    .bss : { *(.bss*) } :data
}
