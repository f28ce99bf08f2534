/*
 * Blind changes to an INI file mostly misspell a key, and the checks that look at a whole valid
 * file never run. So most changes here keep to one value, or drop one line.
 */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "fuzz.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
	size_t from = rand_r(&seed) % (size + 1);
	uint8_t *end = data + size, *equals = memchr(data + from, '=', size - from);
	unsigned choice = rand_r(&seed) % 8;

	if (!equals || choice < 2)
		return LLVMFuzzerMutate(data, size, max_size);

	uint8_t *start = equals + 1, *stop = memchr(start, '\n', end - start) ?: end;
	uint8_t value[512];
	size_t length = MIN((size_t)(stop - start), sizeof(value));
	size_t room = MIN(max_size - size + (stop - start), sizeof(value));

	memcpy(value, start, length);
	if (choice == 2 || room == 0) {
		start = memrchr(data, '\n', equals - data) ?: data;
		length = 0;
	} else if (choice == 3) {
		/* Of any magnitude, and with no unit, so that every unit is tried. */
		unsigned number = rand_r(&seed);

		length = snprintf((char *)value, room, "%u", number >> rand_r(&seed) % 31);
		length = MIN(length, room - 1);
	} else {
		/* From nothing, the value often becomes one word of the dictionary. */
		length = LLVMFuzzerMutate(value, choice == 4 ? 0 : length, room);
	}
	memmove(start + length, stop, end - stop);
	memcpy(start, value, length);
	return size - (stop - start) + length;
}
