// The instruction sets for which Highway compiles the kernels. Include it before Highway's headers.
#pragma once

// Register blocking needs arrays of vectors, which the scalable instruction sets do not allow. The
// other targets left out gain nothing here over their neighbours.
#define HWY_DISABLED_TARGETS \
  (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3 | HWY_AVX3_DL)
