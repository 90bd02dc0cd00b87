/// @file
/// Arb's headers, wherever this installation keeps them.
#pragma once

#include <mpfr.h>

#ifdef BALFEM_ARB_IN_FLINT
#include <flint/arb.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_poly.h>
#include <flint/fmpq.h>
#else
#include <arb.h>
#include <arb_hypgeom.h>
#include <arb_poly.h>
#endif
