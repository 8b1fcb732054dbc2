// The door to the merged search, which looks for a larger and a cheaper clique in one tree.
#pragma once

#include "core/path.hpp"

#include <tuple>

namespace mlclique {

// While it is merged, the path's target is the hardest one that both kinds of clique meet: the size
// of the cheaper, and the budget of the larger. Only this class changes that, or an aim.
//
// Every clique of the best size that may be cheaper stays in a subproblem whose aim is not `goal`,
// however the size rises. So the two targets stand as they were when the subproblem was taken up:
// the cheaper cliques of a new size are among those that the new goal would prune.
class MergedPath : public SearchPath {
public:
    bool isMerged() const { return aim == Aim::both && target.size < larger.size; }
    Price cheaperBudget() const { return cheaper.budget; }

    // Calls `search` for the larger clique, where no cheaper one is left. What it postpones is
    // still for both, since a find would bring a new cheaper target.
    template <class Search>
    void searchLargerAlone(Search search) {
        searchFor(larger, Aim::both, search);
    }

    // Calls `search` for the larger clique. The caller must go on with `searchCheaper`.
    template <class Search>
    void searchLargerFirst(Search search) {
        searchFor(larger, Aim::goal, search);
    }

    // Calls `search` for the cheaper clique. What it postpones waits until the size is proven.
    template <class Search>
    void searchCheaper(Search search) {
        Work const before = workDone();
        searchFor(cheaper, Aim::cheaper, search);
        workForCost += workDone() - before;
    }

    // Whether `holds` is true under either target. It must postpone nothing.
    template <class Test>
    bool holdsForEither(Test holds) {
        bool any = false;
        for (Target each : {larger, cheaper})
            searchFor(each, Aim::both, [&] { any = any || holds(); });
        return any;
    }

    // Leaves the cheaper cliques among these candidates for later, and goes on for the goal alone.
    void deferCheaper(std::vector<Vertex> candidates) {
        aim = Aim::cheaper;
        postpone(std::move(candidates));
        aimAtGoal();
    }

    // Offers the clique, merged or not, for a kernel that buys no labels on the path. None of its
    // pairs may have a choice left. Afterwards the target is beyond it, or else the path is
    // pausing.
    void payAndOffer() {
        auto const before = decisions();
        [[maybe_unused]] bool const isPaid = payForMembers(
            0, [&](int one, int other) { return graph.labelsBetween(clique[one], clique[other]); });
        assert(isPaid);
        offer();
        if (aim == Aim::cheaper)
            target.budget = cheaper.budget = spent() - 1;
        else if (!followsGoal)
            pausing = true; // Both targets are out of date, until the rest is taken up anew.
        undoTo(before);
    }

protected:
    using SearchPath::SearchPath;

    void takeTargets(Aim wanted) {
        assert(wanted != Aim::cheaper);
        std::tie(larger, cheaper) = goal.targets();
        wanted == Aim::goal ? aimAtGoal() : aimAtBoth();
    }

    Work workForCost = 0; // The work that went to the cheaper clique alone.

private:
    void aimAtGoal() {
        target = larger;
        aim = Aim::goal;
        followsGoal = true;
    }

    void aimAtBoth() {
        target = {cheaper.size, larger.budget};
        aim = Aim::both;
        followsGoal = false;
    }

    template <class Search>
    void searchFor(Target wanted, Aim postponedAs, Search search) {
        target = wanted;
        aim = postponedAs;
        search();
        aimAtBoth();
    }

    Target larger{}, cheaper{};
};

} // namespace mlclique
