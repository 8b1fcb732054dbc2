// The parts of the search tree that threads pass to each other, and what makes them do so.
#pragma once

#include "core/graph.hpp"
#include "core/memory.hpp"

#include <atomic>
#include <memory>
#include <variant>

namespace mlclique {

// Whether a subproblem is still to be searched for the goal, for a cheaper clique, or for both.
// All but the first belong to a merged search: see `MergedPath`.
enum class Aim : std::uint8_t { goal, both, cheaper };

struct LabelSnapshot;
struct CliqueSnapshot;

// What a kernel has loaded for a subproblem, so that it can go on without loading anew. It only
// spares work, and is not saved.
using Snapshot = std::variant<std::monostate, std::shared_ptr<LabelSnapshot const>,
                              std::shared_ptr<CliqueSnapshot const>>;

// A part of the tree that any thread can take up: the cliques that hold `clique`, otherwise only
// `candidates`, and pay for all of `bought` and none of `forbidden`.
struct Subproblem {
    std::vector<Vertex> clique, candidates;
    std::vector<Label> bought, forbidden;
    Snapshot snapshot;
    Aim aim = Aim::goal;
};

// What the threads share out. It has a cache line to itself, as all of them write to it.
struct alignas(64) Slice {
    std::atomic<Work> workLeft = 0;          // They pause when it runs out,
    std::atomic<bool> hasIdleThread = false; // or when one of them has nothing to do.
    MemoryBudget memory;
};

} // namespace mlclique
