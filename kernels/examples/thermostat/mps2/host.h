/* host.h: the terminal and the files of the computer that runs the emulator, through Arm's semihosting. */
#pragma once
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline uintptr_t call_host(uintptr_t operation, const void *arguments) {
    register uintptr_t r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

enum { HOST_FOR_READING = 1, HOST_FOR_WRITING = 5 };

static inline uintptr_t host_open(const char *name, uintptr_t mode) {
    return call_host(0x01, (uintptr_t[]){(uintptr_t)name, mode, strlen(name)});
}

static inline void host_print(const char *text) { call_host(0x04, text); }

static inline void host_write(uintptr_t file, const void *bytes, size_t n_bytes) {
    call_host(0x05, (uintptr_t[]){file, (uintptr_t)bytes, n_bytes});
}

/* Returns how many bytes it read. */
static inline size_t host_read(uintptr_t file, void *bytes, size_t room) {
    return room - call_host(0x06, (uintptr_t[]){file, (uintptr_t)bytes, room});
}

static inline void host_seek(uintptr_t file, size_t offset) { call_host(0x0a, (uintptr_t[]){file, offset}); }

static inline _Noreturn void host_exit(int status) {
    enum { APPLICATION_EXIT = 0x20026 };
    for (;;) call_host(0x20, (uintptr_t[]){APPLICATION_EXIT, (uintptr_t)status});
}
