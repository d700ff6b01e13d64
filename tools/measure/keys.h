/* The keys under which the cache holds readings. */
#pragma once

#include "measure/kernel.h"

/* A key begins with a hash of the settings and goes on with one of the mix, so that the layouts of
 * a mix are neighbours in the cache's index. */
enum { KEY_SETTINGS_BYTES = 3, KEY_MIX_BYTES = 8 };

/* A hash of `settings`, the harness and everything in the kernel that bears on its reading. */
KernelKey kernel_key(const Kernel *kernel, const char *settings);

/* The key that release 0.1.0 gave the kernel, under the settings that it had. */
KernelKey kernel_key_of_0_1_0(const Kernel *kernel, const char *settings);
