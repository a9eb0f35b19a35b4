#include "board.h"

#include <string.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define FPU_ACCESS REGISTER(0xe000ed88)
#define MPU_CONTROL REGISTER(0xe000ed94)
#define MPU_BASE REGISTER(0xe000ed9c)
#define MPU_ATTRIBUTES REGISTER(0xe000eda0)
#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_VALUE REGISTER(0x40000004)
#define TIMER_RELOAD REGISTER(0x40000008)

enum { HOST_OPEN = 1, HOST_PRINT = 4, HOST_WRITE = 5, HOST_EXIT = 0x20 }; /* semihosting calls */
enum { NS_PER_TICK = 40, UNUSED_STACK = 0x5a5a5a5a };

/* From link.ld. */
extern uint32_t data_in_rom[], data_start[], data_end[], bss_end[], stack_top[];
extern void (*const constructors[])(void), (*const constructors_end[])(void);

int main(void);

static uintptr_t speech_file;

static uintptr_t call_host(uintptr_t operation, const void *arguments) {
    register uintptr_t r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static _Noreturn void stop(int status) {
    for (;;) call_host(HOST_EXIT, (uintptr_t[]){0x20026, (uintptr_t)status}); /* "application exit" */
}

static void fault(void) {
    board_print("fault\n");
    stop(2);
}

/* The C library asks this for its heap. */
void *_sbrk(ptrdiff_t n_bytes) {
    (void)n_bytes;
    board_print("something tried to allocate\n");
    stop(3);
}

/* The board's ROM is really RAM, so have the protection unit refuse writes to its 4 MB. */
static void protect_rom(void) {
    enum { REGION_0 = 1 << 4, READ_ONLY = 6 << 24, NORMAL_MEMORY = 1 << 17, SIZE_4_MB = 21 << 1, ON = 1 };
    enum { DEFAULT_MAP_ELSEWHERE = 4 };
    MPU_BASE = REGION_0;
    MPU_ATTRIBUTES = READ_ONLY | NORMAL_MEMORY | SIZE_4_MB | ON;
    MPU_CONTROL = DEFAULT_MAP_ELSEWHERE | ON;
}

void reset(void) {
    FPU_ACCESS |= 0xf << 20;
    protect_rom();
    __asm__ volatile("dsb; isb");
    memcpy(data_start, data_in_rom, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(data_end, 0, (uintptr_t)bss_end - (uintptr_t)data_end);
    for (volatile uint32_t *word = bss_end; (uintptr_t)word < (uintptr_t)stack_top - 256; word++) *word = UNUSED_STACK;
    for (void (*const *constructor)(void) = constructors; constructor < constructors_end; constructor++)
        (*constructor)();
    TIMER_RELOAD = TIMER_VALUE = UINT32_MAX;
    TIMER_CONTROL = 1;
    static const char name[] = "speech.raw";
    speech_file = call_host(HOST_OPEN, (uintptr_t[]){(uintptr_t)name, 5, sizeof name - 1}); /* mode 5 is "wb" */
    stop(main());
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[6])(void);
} vectors = {stack_top, {reset, fault, fault, fault, fault, fault}};

void board_print(const char *text) { call_host(HOST_PRINT, text); }

void board_play(const int16_t *samples, size_t n_samples) {
    call_host(HOST_WRITE, (uintptr_t[]){speech_file, (uintptr_t)samples, n_samples * sizeof *samples});
}

uint64_t board_instructions(void) { return (uint64_t)(UINT32_MAX - TIMER_VALUE) * NS_PER_TICK; }

size_t board_stack_bytes(void) {
    const uint32_t *word = bss_end;
    while (*word == UNUSED_STACK) word++;
    return (uintptr_t)stack_top - (uintptr_t)word;
}

size_t board_static_bytes(void) { return (uintptr_t)bss_end - (uintptr_t)data_start; }
