/* engine_state.h: the stages of one utterance together. */
#pragma once
#include "engine/internal/plan.h"
#include "engine/internal/render.h"
#include "engine/internal/selection.h"
#include "engine/internal/targets.h"

struct engine {
    const voice *voice;
    engine_tuning tuning;
    bool natural;
    engine_log *log;
    target_stage targets;
    selection_stage selection;
    plan_stage plan;
    render_stage render;
};

static inline phone_slot *slot_at(engine *e, int64_t index) {
    return &e->targets.slots[(uint64_t)index % SLOT_RING];
}
static inline queued_phone *queued_at(engine *e, int64_t index) {
    return &e->targets.queue[(uint64_t)index % QUEUE_RING];
}
static inline segment *segment_at(engine *e, int64_t index) {
    return &e->plan.segments[(uint64_t)index % SEGMENT_RING];
}
static inline int phone_at(engine *e, int64_t index) { return index < 0 ? 0 : slot_at(e, index)->request.phone; }

/* Each of these returns false when it needs more phones, and may then be called again. */
bool targets_reach(engine *e, int64_t slot);
bool selection_choose(engine *e, unit_path *path);
bool plan_extend(engine *e);
bool render_step(engine *e);
