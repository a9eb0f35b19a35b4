/* The thermostat's hardware on QEMU's MPS2, which has no sensor, button or speaker. The readings and the press of the
 * button follow a script, and a timer's interrupt plays the sound into the file speech.wav, on time or not. */
#include "../board.h"

#include "host.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define TICK_CONTROL REGISTER(0xe000e010)
#define TICK_RELOAD REGISTER(0xe000e014)
#define TICK_VALUE REGISTER(0xe000e018)

enum { CLOCK_HZ = 25000000, TICK_WITH_INTERRUPT = 7 };

static const struct {
    board_reading reading;
    uint32_t button_ms; /* after the sound starts; 0 for never */
} SCRIPT[] = {{{215, 48, 22}, 0}, {{-35, 81, 18}, 1200}, {{190, 55, 19}, 0}};

static void (*on_button)(void), (*on_half)(void);
static const int16_t *sound;
static size_t n_half_samples, n_played, button_at;
static uintptr_t wav_file;
static uint32_t n_wav_bytes;
static volatile bool has_woken;

bool board_next_reading(board_reading *reading) {
    static size_t n_given;
    if (n_given == sizeof SCRIPT / sizeof *SCRIPT) return false;
    *reading = SCRIPT[n_given].reading;
    button_at = SCRIPT[n_given++].button_ms * (BOARD_RATE_HZ / 1000);
    return true;
}

void board_on_button(void (*handler)(void)) { on_button = handler; }

static void write_wav_header(void) {
    const struct {
        char riff[4];
        uint32_t riff_bytes;
        char wave_fmt[8];
        uint32_t fmt_bytes;
        uint16_t coding, n_channels;
        uint32_t rate_hz, bytes_per_second;
        uint16_t bytes_per_sample, bits_per_sample;
        char data[4];
        uint32_t data_bytes;
    } header = {"RIFF",        36 + n_wav_bytes,  "WAVEfmt ", 16, 1,      1,
                BOARD_RATE_HZ, 2 * BOARD_RATE_HZ, 2,          16, "data", n_wav_bytes};
    host_seek(wav_file, 0);
    host_write(wav_file, &header, sizeof header);
    host_seek(wav_file, sizeof header + n_wav_bytes);
}

/* It takes a half whole as that half begins, so samples that come any later are missed. */
static void play_half(void) {
    host_write(wav_file, sound + n_played % (2 * n_half_samples), n_half_samples * sizeof *sound);
    n_wav_bytes += n_half_samples * sizeof *sound;
    n_played += n_half_samples;
}

void on_system_tick(void) {
    if (button_at && n_played >= button_at && on_button) {
        button_at = 0;
        board_log("(the button is pressed)");
        on_button();
    }
    play_half();
    on_half();
    has_woken = true;
}

void board_start_sound(const int16_t *buffer, size_t n_samples, void (*on_half_played)(void)) {
    if (!n_wav_bytes) {
        wav_file = host_open("speech.wav", HOST_FOR_WRITING);
        write_wav_header();
    }
    sound = buffer;
    n_half_samples = n_samples / 2;
    n_played = 0;
    on_half = on_half_played;
    play_half();
    TICK_RELOAD = (uint32_t)((uint64_t)CLOCK_HZ * n_half_samples / BOARD_RATE_HZ) - 1;
    TICK_VALUE = 0;
    __asm__ volatile("" ::: "memory"); /* the interrupt must find all of the above in place */
    TICK_CONTROL = TICK_WITH_INTERRUPT;
}

void board_stop_sound(void) {
    TICK_CONTROL = 0;
    __asm__ volatile("" ::: "memory");
    write_wav_header();
}

/* Interrupts are held off during the test, so that none is lost just before the sleep. One still ends the sleep. */
void board_sleep(void) {
    __asm__ volatile("cpsid i" ::: "memory");
    if (!has_woken) __asm__ volatile("wfi");
    __asm__ volatile("cpsie i; isb" ::: "memory");
    has_woken = false;
}

void board_log(const char *line) {
    host_print(line);
    host_print("\n");
}
