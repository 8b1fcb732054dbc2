#include "plan/leaf.hpp"

namespace mlclique::plan {

namespace {
// Where a plan needs this many more, the slow colouring and one branch at a time pay.
constexpr int manyMembers = 14;

std::int32_t laneOf(Ints const *row, int vertex) {
    return reinterpret_cast<std::int32_t const *>(row)[vertex];
}
} // namespace

LeafKernel::Level &LeafKernel::level() {
    while (levels.size() <= depth)
        levels.emplace_back();
    return levels[depth];
}

void LeafKernel::solve(Links<VertexSet> const &links, VertexSet const &open, Ints const *joining,
                       Price total, Scale const &newScale) {
    scale = &newScale;
    depth = 0;
    renumber(links, open, joining, total);
}

template <class Set>
void LeafKernel::renumber(Links<Set> const &links, Set const &open, Ints const *joining,
                          Price total) {
    int const count = open.count();
    if (count <= 64)
        renumberAs<FixedSet<64>>(links, open, joining, total);
    else if (count <= 256)
        renumberAs<FixedSet<256>>(links, open, joining, total);
    else
        renumberAs<VertexSet>(links, open, joining, total);
}

// Goes on with the candidates alone, numbered from 0, so that no lane or bit is wasted.
template <class Narrow, class Set>
void LeafKernel::renumberAs(Links<Set> const &links, Set const &open, Ints const *joining,
                            Price total) {
    Level &own = level();
    auto &narrow = std::get<Links<Narrow>>(own.renumbered);
    kept.clear();
    open.each([&](int vertex) { kept.push_back(vertex); });
    int const count = kept.size();
    if (terms.hasEqualWeights) {
        // Greedy colouring does best with the densest part first.
        numberOf.resize(links.vertices.size());
        for (int vertex : kept)
            numberOf[vertex] = links.rows[vertex].countIn(open);
        std::ranges::sort(kept, {},
                          [&](int vertex) { return std::pair(-numberOf[vertex], vertex); });
    }
    numberOf.resize(links.vertices.size());
    Narrow all = emptySet<Narrow>(count);
    narrow.vertices.resize(count);
    for (int vertex = 0; vertex < count; ++vertex) {
        numberOf[kept[vertex]] = vertex;
        narrow.vertices[vertex] = links.vertices[kept[vertex]];
        all.add(vertex);
    }
    narrow.rows.assign(count, emptySet<Narrow>(count));
    for (int vertex = 0; vertex < count; ++vertex)
        renumberRow(links.rows[kept[vertex]], open, all, numberOf.data(), narrow.rows[vertex]);
    if (scale->isPriced) {
        narrow.prices.copyFrom(links.prices, kept);
        own.joining.assign(narrow.prices.blocks, Ints{});
        for (int vertex = 0; vertex < count; ++vertex)
            own.joining[vertex / laneCount][vertex % laneCount] = laneOf(joining, kept[vertex]);
    }
    path.charge(100 + 20 * count + count * count / 2);
    ++depth;
    expand(narrow, all, own.joining.data(), total);
    --depth;
}

// Each turn of the loop searches the branch with a vertex, and becomes the one without it. It takes
// one turn before it pauses, so that a search in slices makes progress.
template <class Set>
void LeafKernel::expand(Links<Set> const &links, Set open, Ints const *joining, Price total) {
    while (narrow(links, open, joining, total)) {
        if (choice.fewest == 0) {
            // A further member would only add to the bill, unless the weight is to rise.
            path.offer();
            if (path.goal != Quantity::weight || path.need() <= 0)
                return;
            continue;
        }
        int const count = open.count(), width = links.vertices.size();
        if (scale->isPriced && choice.fewest > 3 && 3 * blocksFor(count) <= 2 * blocksFor(width))
            return renumber(links, open, joining, total);

        bool const isDense = count <= 2 * choice.classCount();
        if (isDense && takeSure(links, open, joining, total))
            return;

        int chosen = -1;
        auto &branches = level().branches;
        branches.clear();
        bool const isDeep =
            weightDecides() && (choice.fewest >= manyMembers || (isDense && !scale->isPriced));
        if (isDeep || !scale->isPriced || !terms.hasEqualWeights) {
            Set const beyond = beyondSplitWeights(links, open, isDeep);
            if (!beyond.any())
                return;
            if (isDeep)
                chosen = mostContested(links, beyond, open);
            else if (weightDecides() && !scale->isPriced)
                beyond.each([&](int vertex) { branches.push_back(vertex); });
        }
        if (branches.empty()) {
            branch(links, open, chosen < 0 ? chooseVertex(links, open) : chosen, joining, total);
            if (path.isPausing())
                return postpone(links, open);
            continue;
        }
        for (auto vertex = branches.rbegin(); vertex != branches.rend(); ++vertex) {
            branch(links, open, *vertex, joining, total);
            if (path.isPausing())
                return postpone(links, open);
        }
        return;
    }
}

template <class Set>
void LeafKernel::branch(Links<Set> const &links, Set &open, int vertex, Ints const *joining,
                        Price total) {
    open.remove(vertex);
    join(links, vertex, joining, total);
    descend(links, open & links.rows[vertex], joining, total);
    path.leave();
}

// Searches on with the candidates that need no branch without them. False if there are none. One
// that misses nobody is needed if the colour classes can't spare its weight. Where weight decides,
// one that outweighs all that it misses can take their place. If it weighs just as much, it can
// only where ties are neither ranked nor priced.
template <class Set>
bool LeafKernel::takeSure(Links<Set> const &links, Set open, Ints const *joining, Price total) {
    auto const members = path.members().size();
    Weight const spare = choice.spareWeight(links.vertices.data());
    bool const canSwap = weightDecides();
    if (!canSwap && spare >= terms.weights[links.vertices[open.first()]])
        return false;
    path.charge(open.count() * (5 + 2 * open.words.size()));
    Set missed;
    Set(open).each([&](int vertex) {
        Weight const weight = terms.weights[links.vertices[vertex]];
        if (weight == 0 || !open.has(vertex))
            return;
        missed = open;
        missed -= links.rows[vertex];
        missed.remove(vertex);
        Weight rivals = path.ranks || scale->isPriced ? 1 : 0;
        missed.each([&](int other) { rivals += terms.weights[links.vertices[other]]; });
        if (canSwap ? weight >= rivals : weight > spare && !missed.any()) {
            join(links, vertex, joining, total);
            open &= links.rows[vertex];
        }
    });
    if (path.members().size() == members)
        return false;
    descend(links, open, joining, total);
    while (path.members().size() > members)
        path.leave();
    return true;
}

// Makes the vertex a member. `joining` then points to this level's row.
template <class Set>
void LeafKernel::join(Links<Set> const &links, int vertex, Ints const *&joining, Price &total) {
    path.join(links.vertices[vertex]);
    if (!scale->isPriced)
        return;
    total += laneOf(joining, vertex);
    auto &next = level().joining;
    next.resize(links.prices.blocks);
    for (int block = 0; block < links.prices.blocks; ++block)
        next[block] = joining[block] + links.prices.row(vertex)[block];
    joining = next.data();
}

template <class Set>
void LeafKernel::descend(Links<Set> const &links, Set const &open, Ints const *joining,
                         Price total) {
    if (path.isPausing())
        return postpone(links, open);
    ++depth;
    expand(links, open, joining, total);
    --depth;
}

// Whether no rule and no price could make a plan prefer a lighter clique to a heavier one.
bool LeafKernel::weightDecides() const {
    return (!scale->isPriced || path.wantsHeaviest) && terms.quotas.empty() &&
           path.room() >= choice.classCount();
}

// Drops candidates until the bounds rule out few more. False if no plan is left.
template <class Set>
bool LeafKernel::narrow(Links<Set> const &links, Set &open, Ints const *joining, Price total) {
    ++path.nodesVisited;
    for (;;) {
        if (path.slack() < 0 || !choice.narrow(open, links.rows.data(), links.vertices.data()))
            return false;
        if (!scale->isPriced)
            return true;
        Price const limit = 2 * (scale->of(path.billLeft()) - total);
        if (choice.fewest == 0)
            return limit >= 0;
        score(links, open, joining);
        int const before = open.count();
        if (choice.dropByScore(open, scores.data(), limit, links.vertices.data()) > limit)
            return false;
        if (8 * open.count() > 7 * before)
            return true;
    }
}

// A candidate's score is twice its links to the members, and its cheapest links to as many other
// colour classes as it must have. Each pair of new members is counted at both ends, so their scores
// add up to at most twice what they add to the bill.
template <class Set>
void LeafKernel::score(Links<Set> const &links, Set const &open, Ints const *joining) {
    int const blocks = links.prices.blocks, classes = choice.classCount();
    int const others = choice.fewest - 1;
    auto const rowOfClass = choice.cheapestByClass(links.prices);
    scores.resize(laneCount * blocks);
    bool const hasRegions =
        others > 0 && regions.arrange(path, open, links.vertices, choice.fewest);
    int blocksInUse = 0;
    for (int block = 0; block < blocks; ++block) {
        if ((open.words[block / 8] >> block % 8 * laneCount & 0xff) == 0)
            continue;
        blocksInUse += hasRegions ? 4 : 1;
        Ints own = selector.least(rowOfClass, block, others).sum;
        if (hasRegions)
            own = greater(own, regions.sumFor(links.prices, block));
        Ints const sums = 2 * joining[block] + own;
        for (int lane = 0; lane < laneCount; ++lane)
            scores[laneCount * block + lane] = sums[lane];
    }
    path.charge(100 + 15 * classes +
                blocksInUse * classes * (4 + std::min(others, classes - others)) / 4);
}

// The candidates of which every plan holds one, by the colouring bound.
template <class Set>
Set LeafKernel::beyondSplitWeights(Links<Set> const &links, Set const &open, bool isDeep) {
    Weight const allowance = path.need() - 1;
    if (allowance < 0)
        return open;
    Set const *const rows = links.rows.data();
    Weight *const weights = split.begin(open, links.vertices);
    Set const beyond = isDeep                  ? split.fewestMissesFirst(open, rows, allowance)
                       : terms.hasEqualWeights ? uncoloured(open, rows, allowance)
                                               : split.heaviestFirst(open, rows, allowance);
    if (terms.quotas.empty() || !beyond.any())
        return beyond;
    Weight const tolls = choice.levyTolls(open, links.vertices.data(), weights);
    if (tolls == 0 || tolls > allowance)
        return beyond;
    Set const other = split.heaviestFirst(open, rows, allowance - tolls);
    return other.count() < beyond.count() ? other : beyond;
}

// Of some candidates, the one that shuts out most weight, counting none for more than its own.
template <class Set>
int LeafKernel::mostContested(Links<Set> const &links, Set const &among, Set const &open) {
    auto const weightOf = [&](int vertex) { return terms.weights[links.vertices[vertex]]; };
    std::pair<Weight, int> most{-1, -1};
    among.each([&](int vertex) {
        Weight contested = 0;
        (open - links.rows[vertex]).each([&](int other) {
            contested += std::min(weightOf(other), weightOf(vertex));
        });
        most = std::max(most, {contested, vertex});
    });
    path.charge(among.count() * (30 + open.count() / 4));
    return most.second;
}

// The heaviest candidate, or among equals the one with the least score: without it, the bound rises
// most. A quota that lacks members has the first choice.
template <class Set>
int LeafKernel::chooseVertex(Links<Set> const &links, Set const &open) const {
    int best = -1;
    double most = 0;
    open.each([&](int vertex) {
        Vertex const own = links.vertices[vertex];
        if (choice.owed >= 0 && !std::ranges::count(terms.quotasOf[own], choice.owed))
            return;
        double worth = terms.weights[own] + 1;
        if (scale->isPriced && terms.hasEqualWeights)
            worth = 1.0 / (scores[vertex] + 1);
        if (worth > most) {
            most = worth;
            best = vertex;
        }
    });
    return best < 0 ? open.first() : best;
}

template <class Set>
void LeafKernel::postpone(Links<Set> const &links, Set const &open) {
    std::vector<Vertex> candidates;
    open.each([&](int vertex) { candidates.push_back(links.vertices[vertex]); });
    path.postpone(std::move(candidates));
}

} // namespace mlclique::plan
