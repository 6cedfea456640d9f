// Allocation through the host.
#include "core/base/host.h"

#include <string.h>

void *host_allocate(const Host *host, size_t count, size_t size) {
  if (count > SIZE_MAX / size)
    return NULL;
  return host->resize(host->context, NULL, count ? count * size : 1);
}

void *host_allocate_zeroed(const Host *host, size_t count, size_t size) {
  void *block = host_allocate(host, count, size);
  return block ? memset(block, 0, count * size) : NULL;
}

void host_release(const Host *host, void *block) {
  if (block)
    host->release(host->context, block);
}
