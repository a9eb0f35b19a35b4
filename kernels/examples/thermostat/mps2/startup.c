/* From reset to main. A chip's maker supplies a file like this one. */
#include "host.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define FPU_ACCESS REGISTER(0xe000ed88)
#define MPU_CONTROL REGISTER(0xe000ed94)
#define MPU_BASE REGISTER(0xe000ed9c)
#define MPU_ATTRIBUTES REGISTER(0xe000eda0)

/* From link.ld. */
extern uint32_t data_in_rom[], data_start[], data_end[], bss_end[], stack_top[];
extern void (*const constructors[])(void), (*const constructors_end[])(void);

int main(void);

static void fault(void) {
    host_print("fault\n");
    host_exit(2);
}

void on_system_tick(void) __attribute__((weak, alias("fault")));

/* The C library asks this for its heap. */
__attribute__((used)) void *_sbrk(ptrdiff_t n_bytes) {
    (void)n_bytes;
    host_print("something tried to allocate\n");
    host_exit(3);
}

/* The board's ROM is really RAM, so have the protection unit refuse writes to its 4 MB. */
static void protect_rom(void) {
    enum { REGION_0 = 1 << 4, READ_ONLY = 6 << 24, NORMAL_MEMORY = 1 << 17, SIZE_4_MB = 21 << 1, ON = 1 };
    enum { DEFAULT_MAP_ELSEWHERE = 4 };
    MPU_BASE = REGION_0;
    MPU_ATTRIBUTES = READ_ONLY | NORMAL_MEMORY | SIZE_4_MB | ON;
    MPU_CONTROL = DEFAULT_MAP_ELSEWHERE | ON;
}

/* The FPU is off until the first line here turns it on. */
__attribute__((target("general-regs-only"))) void reset(void) {
    FPU_ACCESS |= 0xf << 20;
    protect_rom();
    __asm__ volatile("dsb; isb");
    memcpy(data_start, data_in_rom, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(data_end, 0, (uintptr_t)bss_end - (uintptr_t)data_end);
    for (void (*const *constructor)(void) = constructors; constructor < constructors_end; constructor++)
        (*constructor)();
    host_exit(main());
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[15])(void);
} vectors = {stack_top, {reset, fault, fault, fault, fault, fault, [14] = on_system_tick}};
