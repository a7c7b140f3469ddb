/* Checksums and fingerprints (XXH3). Each function extends the hash that it is given. */
#pragma once

#include <stddef.h>
#include <stdint.h>

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count);
uint64_t hash_text(uint64_t hash, const char *text);
uint64_t hash_number(uint64_t hash, double number);
