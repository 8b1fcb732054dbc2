// The memory that the threads of one search may take for matrices of labels.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace mlclique {

// Reserves room in an empty vector, and asks for pages of 2 MiB where they fit into it. Reading all
// over tens of megabytes is much faster with them. A refusal does no harm.
template <class Item>
void reserveInHugePages(std::vector<Item> &items, std::size_t count) {
    items.reserve(count);
#ifdef MADV_HUGEPAGE
    constexpr std::size_t page = 1 << 21;
    void *start = items.data();
    if (std::size_t bytes = count * sizeof(Item); std::align(page, page, start, bytes))
        madvise(start, bytes / page * page, MADV_HUGEPAGE);
#endif
}

class MemoryBudget {
    struct GiveBack {
        std::int64_t bytes;
        void operator()(MemoryBudget *budget) const { budget->left += bytes; }
    };

public:
    // It counts as taken for as long as it lives, which must not be longer than the budget does.
    using Lease = std::unique_ptr<MemoryBudget, GiveBack>;

    explicit MemoryBudget(std::int64_t bytes = 0) : left(bytes) {}

    // An empty lease if not that much is left.
    Lease take(double bytes) {
        if (bytes > left)
            return nullptr;
        Lease lease(this, GiveBack{std::int64_t(bytes)});
        if ((left -= std::int64_t(bytes)) < 0) // Another thread came first.
            lease.reset();
        return lease;
    }

private:
    std::atomic<std::int64_t> left;
};

} // namespace mlclique
