#include <math.h>

#include "voice/internal/ranges.h"
#include "voice/power_model.h"

static const float LARGEST = 1e5f; /* far above any real value, and no sum or product of such overflows */

static int tame(float value) { return fabsf(value) <= LARGEST; }

static bool all_tame(const float *values, size_t n) { return all_within(values, n, -LARGEST, LARGEST); }

int power_model_check(const power_model *model) {
    const size_t n = model->n_phones;
    if (n < 1 || n > 256 || model->n_f0_range != 2 || model->n_groups != n * POWER_GROUPS ||
        model->n_phone_db != n * POWER_STRESSES * POWER_PLACES || model->n_neighbour_db != 2 * n * n ||
        model->n_triphone_db != model->n_triphones)
        return -1;
    if (!all_tame(model->f0_range_hz, 2) || model->f0_range_hz[0] > model->f0_range_hz[1] ||
        !all_tame(model->phone_db, model->n_phone_db) || !all_tame(model->neighbour_db, model->n_neighbour_db) ||
        !all_tame(model->triphone_db, model->n_triphones))
        return -1;
    for (const power_group *group = model->groups; group < model->groups + model->n_groups; group++)
        if (!(tame(group->db_per_hz) && tame(group->db_at_0_hz) && tame(group->usual_hz) && group->weight >= 0 &&
              group->weight <= 1))
            return -1;
    for (size_t i = 1; i < model->n_triphones; i++)
        if (model->triphones[i - 1] >= model->triphones[i]) return -1;
    return 0;
}

static float triphone_db(const power_model *model, uint32_t key) {
    size_t low = 0, n = model->n_triphones;
    if (n == 0) return 0;
    for (; n > 1; n -= n / 2) low += model->triphones[low + n / 2] <= key ? n / 2 : 0;
    return model->triphones[low] == key ? model->triphone_db[low] : 0;
}

static float clamp(float value, float low, float high) { return value < low ? low : value > high ? high : value; }

float power_model_predict(const power_model *model, const power_query *query) {
    const size_t n = model->n_phones;
    const size_t previous = query->previous < n ? query->previous : 0, next = query->next < n ? query->next : 0;
    const size_t phone = query->phone < n ? query->phone : 0;
    const size_t stress = query->stress < POWER_STRESSES ? query->stress : POWER_STRESSES - 1;
    const size_t place = query->place < POWER_PLACES ? query->place : 0;

    const float from_table = model->phone_db[(phone * POWER_STRESSES + stress) * POWER_PLACES + place] +
                             model->neighbour_db[phone * n + previous] + model->neighbour_db[(n + phone) * n + next] +
                             triphone_db(model, (uint32_t)(previous << 16 | phone << 8 | next));

    const size_t setting = 4u * !!model->voiced[previous] + 2u * !!model->voiced[next] + !!query->rising;
    const power_group *group = &model->groups[phone * POWER_GROUPS + setting * POWER_PLACES + place];
    const float f0_hz =
        query->f0_hz > 0 ? clamp(query->f0_hz, model->f0_range_hz[0], model->f0_range_hz[1]) : group->usual_hz;
    const float from_pitch = group->db_per_hz * f0_hz + group->db_at_0_hz;

    return clamp(group->weight * from_pitch + (1 - group->weight) * from_table, -120, 0);
}

void power_model_predict_many(const power_model *model, const power_query *queries, size_t n_queries, float *db) {
    for (size_t i = 0; i < n_queries; i++) db[i] = power_model_predict(model, &queries[i]);
}
