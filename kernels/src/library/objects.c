#include "library/objects.h"

#include <stdlib.h>

#include "base/internal/failure.h"

void *object_memory(void *callers, size_t n_bytes, svx_error *error) {
    if ((uintptr_t)callers % _Alignof(double)) {
        fail(error, SVX_ERROR_MEMORY, "the memory is not aligned as for a double");
        return NULL;
    }
    void *memory = callers ? callers : malloc(n_bytes);
    if (!memory) fail(error, SVX_ERROR_MEMORY, "there is no memory for %lu bytes", (unsigned long)n_bytes);
    return memory;
}
