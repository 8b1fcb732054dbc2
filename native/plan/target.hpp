// What the threads of one plan search look for, and the plans that they have found.
#pragma once

#include "plan/terms.hpp"

#include <atomic>
#include <mutex>

namespace mlclique::plan {

// A clique with labels that serve it, of which some may be spare.
struct Plan {
    std::vector<Vertex> clique; // Sorted.
    std::vector<Label> labels;
    Weight weight;
    Price cost, bill;
};

// The plans of at least `weight`, that cost at most `budget` and have at most this `bill`.
struct Limits {
    Weight weight;
    Price budget, bill;
};

// The limit that a find tightens.
enum class Quantity { weight, cost, bill };

// Each find makes the limits harder and nothing makes them easier, so whatever a bound has pruned
// stays pruned.
class Target {
public:
    // With `wanted` above 1, the goal must be the bill. That many sets of vertices are then ranked
    // by it, and one more of any bill is kept to show that there are more.
    Target(Quantity goal, std::size_t wanted, bool wantsHeaviest)
        : goal(goal), wantsHeaviest(wantsHeaviest), wanted(std::max<std::size_t>(wanted, 1)) {}

    Limits limits() const {
        constexpr auto relaxed = std::memory_order_relaxed;
        return {weight.load(relaxed), budget.load(relaxed), bill.load(relaxed)};
    }

    // No thread may be running.
    void tighten(Limits limits) {
        weight = std::max(weight.load(), std::min(limits.weight, unlimited));
        budget = std::min(budget.load(), std::max<Price>(limits.budget, -1));
        bill = std::min(bill.load(), std::max<Price>(limits.bill, -1));
    }

    bool ranks() const { return wanted > 1; }

    // Keeps the plan if it is within the limits.
    void offer(Plan plan) {
        std::lock_guard lock(mutex);
        if (plan.weight < weight || plan.cost > budget || plan.bill > bill)
            return;
        if (ranks())
            return rank(std::move(plan));
        if (goal == Quantity::weight)
            weight = plan.weight + 1;
        else if (goal == Quantity::cost)
            budget = plan.cost - 1;
        else
            bill = plan.bill - 1;
        kept = {std::move(plan)};
        ++finds;
    }

    // Gives a plan its place in the ranking, whatever the limits. Call it between runs alone.
    void rank(Plan plan) {
        auto const same = std::ranges::find(kept, plan.clique, &Plan::clique);
        if (same != kept.end()) {
            if (same->bill <= plan.bill)
                return;
            kept.erase(same);
        }
        kept.insert(std::ranges::upper_bound(kept, plan.bill, {}, &Plan::bill), std::move(plan));
        ++finds;
        if (kept.size() > wanted) {
            kept.resize(wanted + 1);
            bill = std::min(bill.load(), kept[wanted - 1].bill - 1);
        }
    }

    Quantity const goal;
    // It is proven that no plan within the budget is heavier than the limit, whatever its bill.
    bool const wantsHeaviest;
    std::vector<Plan> kept; // The best first.
    int finds = 0;          // How often `kept` has changed.

private:
    std::size_t const wanted;
    std::atomic<Weight> weight = 0;
    std::atomic<Price> budget = unlimited, bill = unlimited;
    std::mutex mutex;
};

} // namespace mlclique::plan
