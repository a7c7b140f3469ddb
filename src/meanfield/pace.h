/* How fast the linearised network can change, which sets the theory's steps. */
#pragma once

/* A bound on |lambda| over the spectrum, given the highest angular frequency and the coupling's
 * gain: every eigenvalue has |lambda + beta| |lambda^2 + nu^2| <= beta gain nu / pi. */
double network_pace(double beta, double frequency, double gain);

/* The width of a polynomial piece, times the pace, at which ten terms are good to about 1e-8. */
#define PIECE_SPAN 2.5
