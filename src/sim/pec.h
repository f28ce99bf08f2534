/* SMBus packet error checking, written apart from the daemon's so that each checks the other. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Carries the check on over one message and its address byte. A transfer starts from 0. */
uint8_t pec_of_message(uint8_t pec, uint8_t address, bool reads, const uint8_t *bytes,
		       size_t length);

/* Fills up to `length` bytes with the answer to a read of a word: low, high, check. */
void pec_answer_word(uint8_t address, uint8_t command, uint16_t word, uint8_t *bytes,
		     size_t length);
