// Random rows in degrees, edited on a sphere under every option. judge/drawn_rows.h says what must hold.
#include "test/core/judge/drawn_rows.h"

#define COMMITS 6

int main(void) {
  bool passed = true;
  uint64_t end = first_seed() + (uint64_t)(rounds() * (is_brief() ? 10 : 60));
  for (uint64_t seed = first_seed(); passed && seed < end; seed++)
    passed =
        judge_drawn_rows(&(Random){.state = seed}, COMMITS) || fail("seed %llu", (unsigned long long)seed);
  report_case("random rows in degrees", passed);
  return exit_status();
}
