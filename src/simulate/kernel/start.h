/* Initial phases. Neuron i of realisation r takes word i % 4 of Philox4x32-10 at the counter
 * (i / 4, 0, r) under the key seed: Random123's generator, computed in all lanes at once. */
#pragma once

#include <Random123/philox.h>

#include "simulate/kernel.h"
#include "simulate/kernel/lanes.h"

INLINE vuint multiply_wide(vuint a, uint32_t factor, vuint *high)
{
    const vpair even = multiply_even((vpair)a, factor), odd = multiply_even((vpair)a >> 32, factor);
    *high = (vuint)(even >> 32 | (odd & ~(uint64_t)UINT32_MAX));
    return (vuint)((even & UINT32_MAX) | odd << 32);
}

INLINE void philox(vuint words[4], uint64_t seed)
{
    uint32_t key[] = {(uint32_t)seed, (uint32_t)(seed >> 32)};
    UNROLL
    for (int round = 0; round < 10; round++) {
        vuint high_first, high_second;
        const vuint low_first = multiply_wide(words[0], PHILOX_M4x32_0, &high_first);
        const vuint low_second = multiply_wide(words[2], PHILOX_M4x32_1, &high_second);
        words[0] = high_second ^ words[1] ^ key[0];
        words[1] = low_second;
        words[2] = high_first ^ words[3] ^ key[1];
        words[3] = low_first;
        key[0] += PHILOX_W32_0;
        key[1] += PHILOX_W32_1;
    }
}

/* Two numbers in the ratio sin : cos of pi U, with U = (bits / 2^9 + 1/2) / 2^23. Only the ratio
 * matters to a linear neuron, and it needs one short polynomial. */
INLINE vfloat sine_and_cosine(vuint bits, vfloat *cosine)
{
    /* A least-squares fit of tan(pi c) (1 - 4 c^2) / c in c^2, for |c| <= 1/2. */
    static const float TERMS[] = {3.14159266F,   -2.23094592F,   -0.53903773F,
                                  -0.211212676F, -0.0850919943F, -0.0559482018F};
    const vfloat centred = splat(1.5F) - (vfloat)(bits >> 9 | 0x3f800000U) - 0x1p-24F;
    const vfloat squared = centred * centred;
    vfloat sum = splat(TERMS[5]);
    UNROLL
    for (int k = 4; k >= 0; k--)
        sum = vfma(sum, squared, splat(TERMS[k]));
    *cosine = sum * centred;
    return vfma(centred * -4.0F, centred, splat(1));
}

static void start_neurons(struct workspace *work, uint64_t first_realisation)
{
    const struct engine *engine = work->engine;
    vfloat *y = (vfloat *)work->y, *slope = (vfloat *)work->slope;
    vuint realisations;
    for (int lane = 0; lane < LANES; lane++)
        realisations[lane] = (uint32_t)first_realisation + (uint32_t)lane;

    for (size_t first = 0; first < engine->padded; first += 4) {
        const vuint zero = {0};
        vuint words[] = {zero + (uint32_t)(first / 4), zero, realisations,
                         zero + (uint32_t)(first_realisation >> 32)};
        philox(words, work->seed);
        UNROLL
        for (size_t k = 0; k < 4; k++) {
            const size_t i = first + k;
            vfloat cosine;
            y[i] = sine_and_cosine(words[k], &cosine);
            slope[i] = vfma(splat(engine->start_even[i]), y[i], cosine * engine->start_odd[i]);
        }
    }
}
