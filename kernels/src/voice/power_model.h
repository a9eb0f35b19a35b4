/* power_model.h: the power that a phone should have (Itoh, Hirokawa and Sato).
 *
 *     dB = w * (a * F0 + b) + (1 - w) * table(previous, phone, next)
 * a, b and w belong to a group: the phone, whether each neighbour is voiced, rising or falling pitch, and place.
 * The table is a sum of terms for the phone, each neighbour and the whole triphone, so an unseen context
 * falls back on the parts of it that were seen. No call allocates.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { POWER_STRESSES = 4, POWER_PLACES = 3, POWER_GROUPS = 24 /* of one phone */ };

typedef struct {
    uint8_t previous, phone, next;
    uint8_t stress; /* 0 none, 1 primary, 2 secondary, 3 unknown */
    uint8_t rising; /* level pitch counts as falling */
    uint8_t place;  /* 0 medial, 1 first syllable of a phrase, 2 last */
    float f0_hz;    /* 0: unknown */
} power_query;

typedef struct {
    float db_per_hz, db_at_0_hz, weight; /* a, b, w */
    float usual_hz;                      /* stands in for an unknown F0 */
} power_group;

/* Every count is the number of elements that the array before it really has. */
typedef struct {
    const uint8_t *voiced; /* [phone] */
    size_t n_phones;
    const float *f0_range_hz; /* lowest, highest */
    size_t n_f0_range;
    const power_group *groups; /* [phone][previous voiced][next voiced][rising][place] */
    size_t n_groups;
    const float *phone_db; /* [phone][stress][place] */
    size_t n_phone_db;
    const float *neighbour_db; /* [previous, next][phone][that neighbour] */
    size_t n_neighbour_db;
    const uint32_t *triphones; /* previous << 16 | phone << 8 | next, ascending */
    size_t n_triphones;
    const float *triphone_db;
    size_t n_triphone_db;
} power_model;

/* Returns 0, or -1 if any size or value is unsafe. */
int power_model_check(const power_model *model);

/* dB re full scale, -120 to 0, from a checked model. Any query is safe: an unknown phone counts as phone 0. */
float power_model_predict(const power_model *model, const power_query *query);

void power_model_predict_many(const power_model *model, const power_query *queries, size_t n_queries, float *db);
