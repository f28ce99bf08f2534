/* What every target shares. */
#pragma once

#include <assert.h>
#include <stddef.h>
#include <stdint.h>

#ifdef NDEBUG
#error "the targets state their properties with assert()"
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
