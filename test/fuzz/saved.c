// libFuzzer target: the input says how a saved roadmap is forged, and what is then asked of it.
#include "test/core/judge/saved.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SavedState state;
  if (judge_forgery(&(Random){.bytes = data, .bytes_left = size}, &state))
    return 0;
  printf("not ok: %s\n", take_failure());
  (void)fflush(stdout);
  abort();
}
