// One thread's place in the tree of the plan search.
#pragma once

#include "core/path.hpp"
#include "plan/target.hpp"

namespace mlclique::plan {

// The decisions from the root to the subproblem in hand: the members, and the labels that are
// bought or forbidden. Both kernels work on one path, and leave it as they found it.
class Path {
public:
    // The decisions on labels at one moment, and the rules that are not the target's.
    struct Mark {
        std::vector<Label> bought, forbidden;
        int mostLabels;
        bool billCounts;
    };

    Path(Terms const &terms, Target &target, Slice &slice)
        : terms(terms), goal(target.goal), ranks(target.ranks()),
          wantsHeaviest(target.wantsHeaviest), held(terms.quotas.size()),
          stateOf(terms.graph.labelCount()), target(target), slice(slice) {}

    // Takes the decisions that lead to the subproblem, in place of the present ones. A heuristic
    // may allow fewer labels than the terms do.
    void moveTo(Subproblem const &subproblem, int labelLimit = INT32_MAX);

    std::vector<Vertex> const &members() const { return clique; }
    void join(Vertex vertex);
    void leave();
    Weight wantedWeight() const { return limits.weight; }
    // The weight that the clique still lacks, and how many more members it may have.
    Weight need() const { return limits.weight - weight; }
    int room() const { return terms.maxSize - static_cast<int>(clique.size()); }
    // How many members a quota has.
    int heldBy(int quota) const { return held[quota]; }

    bool isBought(Label label) const { return label < 0 || stateOf[label] == LabelState::bought; }
    bool isOpen(Label label) const { return stateOf[label] == LabelState::open; }
    bool canBuy(Label label) const {
        return isOpen(label) && costOf(label) <= slack() && labelRoom() > 0;
    }
    Price costOf(Label label) const { return terms.graph.prices[label]; }
    void buy(Label label);
    // The plans that buy the label must be searched elsewhere, or not exist.
    void forbid(Label label);
    std::size_t decisions() const { return decided.size(); }
    // Reopens all labels but the first `count` that were decided.
    void undoTo(std::size_t count);
    Mark mark() const;
    // Whether all those decisions are in force, and nothing is allowed that was not then.
    bool isBelow(Mark const &mark) const;
    bool hasBoughtSince(Mark const &mark) const { return boughtCount > std::ssize(mark.bought); }

    // What further labels may cost, under the budget and under the bill. It can be negative.
    Price slack() const { return mostCost - spent; }
    int labelRoom() const { return mostLabels - boughtCount; }
    // What the bill leaves for links and further fees.
    Price billLeft() const { return limits.bill - spent * terms.feeUnit; }
    // Whether there is a limit on the bill, or a find would set one.
    bool billCounts() const { return goal == Quantity::bill || limits.bill < unlimited; }

    // Offers the members with the bought labels, which must serve all their pairs.
    void offer();

    // Counts work against the slice. `isPausing` then says whether it is time to stop.
    void charge(Work work) {
        constexpr Work batch = 50'000;
        if ((workUnreported += work) >= batch) [[unlikely]]
            reportWork();
    }
    // Each subproblem on the path is to postpone what is left of it, and return.
    bool isPausing() const { return pausing; }
    // Puts the subproblem in hand back, for any thread to take up.
    void postpone(std::vector<Vertex> candidates);

    Terms const &terms;
    Quantity const goal;
    bool const ranks;                  // Plans that tie are all wanted.
    bool const wantsHeaviest;          // See `Target`.
    std::vector<Subproblem> postponed; // The deepest first.
    std::int64_t nodesVisited = 0;

private:
    std::vector<Label> labelsThatAre(LabelState wanted) const;
    bool hasNeedlessMember() const;
    Price linkTotal() const;
    void reportWork();
    void catchUp();

    std::vector<Vertex> clique;
    Weight weight = 0;
    std::vector<int> held;           // By quota.
    std::vector<LabelState> stateOf; // By label.
    std::vector<Label> decided;      // The bought and forbidden labels, in order.
    Price spent = 0;
    int boughtCount = 0, mostLabels = 0;

    Target &target;
    Limits limits{}; // As they stood when the target was last read.
    Price mostCost = 0;
    Slice &slice;
    Work workUnreported = 0;
    bool pausing = false;
};

// The link prices that the bounds work with: whole numbers that are small enough for 32-bit sums.
// They are rounded down where they must be scaled, so a bound is never too high.
struct Scale {
    // For a subproblem of this many vertices.
    Scale(Path const &path, int vertices)
        : isPriced(path.billCounts() && path.terms.dearestPair > 0),
          unlinked((1 << 28) / (vertices + 1)) {
        while (std::min(path.terms.dearestPair, path.billLeft()) >> shift >= unlinked)
            ++shift;
    }

    // A link of this price, or a limit on a sum of links. A negative limit stays negative.
    Price of(Price price) const { return price >> shift; }

    bool isPriced;         // Link prices matter. If not, there are no matrices of them.
    std::int32_t unlinked; // The price of a pair without a link, which is above all others.
    int shift = 0;
};

} // namespace mlclique::plan
