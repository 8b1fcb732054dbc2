#include "kernels/label/kernel.hpp"

#include "kernels/label/gains.hpp"

namespace mlclique {

LabelKernel::LabelKernel(SearchPath &path, Subgraph const &subgraph, CliqueKernel &cliques)
    : path(path), anyLabel(!path.graph.needsAllLabels), loader(path, subgraph), cliques(cliques) {}

bool LabelKernel::solve(std::vector<int> const &members, VertexSet const &candidates) {
    auto const matrices = std::make_shared<LabelMatrices>();
    LabelLevel &level = levelAt(0);
    if (!loader.load(members, candidates, *matrices, level))
        return false;
    expand({*matrices, level, 0});
    return true;
}

void LabelKernel::resume(LabelSnapshot const &snapshot) {
    expand({*snapshot.matrices, levelAt(0) = snapshot.level, 0});
}

LabelLevel &LabelKernel::levelAt(std::size_t depth) {
    return depth < levels.size() ? levels[depth] : levels.emplace_back();
}

// Each turn of the loop searches the branch that buys a label, and becomes the one that forbids it.
void LabelKernel::expand(Frame frame) {
    auto const decided = path.decisions();
    Work workBefore = path.workDone();
    while (propagate(frame)) {
        if (frame.level.open.empty()) {
            searchLeaf(frame, frame.level.paid, frame.level.alive);
            break;
        }
        if (frame.level.open.size() <= manyLabels && !mayHoldClique(frame))
            break;
        if (paysToRenumber(frame, path.workDone() - workBefore)) {
            if (renumberAndExpand(frame))
                break;
            workBefore = path.workDone();
        }
        if (frame.level.open.size() <= manyLabels) {
            int const index = chooseLabel(frame);
            buyAndExpand(frame, index, reach.reachingWith(index));
            forbid(frame, index);
        } else if (isLastLabel(frame)) {
            scanLastLabels(frame, frame.level.gains);
        } else {
            buyEachOfABatch(frame);
        }
        if (path.isPausing()) {
            postpone(frame);
            break;
        }
    }
    path.undoTo(decided);
}

// Forbidding one of many labels changes the bounds little, so they wait for a sixteenth of them.
void LabelKernel::buyEachOfABatch(Frame frame) {
    auto const &open = frame.level.open;
    auto const end = open.size() - open.size() / 16;
    do {
        buyAndExpand(frame, open.size() - 1, frame.level.alive);
        forbid(frame, open.size() - 1);
    } while (open.size() > end && frame.level.isCounted && !path.isPausing());
}

// Searches the paid pairs, once every label is decided.
void LabelKernel::searchLeaf(Frame frame, Tiles const &paid, VertexSet const &alive) {
    if (findCandidates(frame, paid, alive))
        cliques.solve(TileSource(frame.matrices, paid, candidates));
    path.leaveTie();
}

// Drops vertices and labels until the bounds rule out no more. False if no clique is left.
bool LabelKernel::propagate(Frame frame) {
    path.countNodes();
    LabelLevel &level = frame.level;
    for (;;) {
        int const size = path.wantedSize();
        Price const slack = path.slack();
        if (slack < 0 || level.alive.count() < size)
            return false;
        Price priceOfOpen = 0; // It stops at the slack, so that it can't overflow.
        for (int index = level.open.size(); index-- > 0;) {
            if (Price const price = frame.matrices.prices[level.open[index]]; price > slack)
                close(frame, index);
            else
                priceOfOpen = std::min(priceOfOpen + price, slack);
        }
        if (isDominated(frame, priceOfOpen))
            return false;
        if (!level.isCounted)
            recount(frame);
        Work work = 0;
        VertexSet const &failing = reach.weigh(frame.matrices, level, size, slack, work);
        path.charge(work);
        if (failing.countIn(level.members) > 0 || level.alive.count() - failing.count() < size)
            return false;
        if (!forbidLosingLabels(frame) && !failing.any())
            return true;
        drop(frame, failing);
    }
}

// Forbids the labels with which too few vertices can reach. Says whether there were any.
bool LabelKernel::forbidLosingLabels(Frame frame) {
    auto const before = frame.level.open.size();
    int const members = frame.level.members.count();
    for (int index = before; index-- > 0;) {
        VertexSet const &reaching = reach.reachingWith(index);
        if (reaching.count() < path.wantedSize() || reaching.countIn(frame.level.members) < members)
            forbid(frame, index);
    }
    return frame.level.open.size() < before;
}

// Buying one more label never hurts. So where a forbidden label is affordable beside `mostToSpend`,
// any clique here also lies in the branch that bought it.
bool LabelKernel::isDominated(Frame frame, Price mostToSpend) {
    if (path.slack() - mostToSpend < frame.level.cheapestForbidden)
        return false;
    path.relyOnBudget();
    return true;
}

// The colouring bound on the pairs that the open labels could pay for, all together.
bool LabelKernel::mayHoldClique(Frame frame) {
    auto const &[matrices, level, depth] = frame;
    int const blocks = matrices.blocks, area = matrices.area();
    possible.resize(area);
    for (int row = 0; row < blocks; ++row) {
        // Colouring reads only the later neighbours of a vertex, which halves the work.
        int const first = row * blocks + (blockOf(level.members, row) != 0 ? 0 : row);
        for (int place = first; place < (row + 1) * blocks; ++place) {
            Shorts pairs = level.paid[place];
            if (!level.lacking.empty())
                pairs |= completable(frame, place);
            else if (anyLabel)
                for (int label : level.open)
                    pairs |= matrices.of(label)[place];
            else
                pairs |= level.unpaid[place];
            possible[place] = pairs;
        }
    }
    path.charge(anyLabel ? area * level.open.size() / 4 : area);
    return findCandidates(frame, possible, level.alive) &&
           cliques.mayHold(TileSource(matrices, possible, candidates), path.need());
}

// The unpaid pairs of one tile that have as many open labels as they lack.
Shorts LabelKernel::completable(Frame frame, int place) {
    auto const &[matrices, level, depth] = frame;
    int const area = matrices.area(), planes = level.lacking.size() / area;
    lackingInTile.resize(planes);
    for (int plane = 0; plane < planes; ++plane)
        lackingInTile[plane] = level.lacking[plane * area + place];
    Shorts pairs{};
    for (int label : level.open)
        pairs |= countDown(lackingInTile.data(), planes, 1, matrices.of(label)[place]);
    return pairs;
}

// Sets `candidates` to the living vertices that these pairs link to every member. False if a member
// is not alive, or not linked to the others.
bool LabelKernel::findCandidates(Frame frame, Tiles const &pairs, VertexSet const &alive) {
    int const blocks = frame.matrices.blocks;
    VertexSet const &members = frame.level.members;
    candidates = alive;
    members.each([&](int member) {
        Shorts const *const row = &pairs[member / shortCount * blocks];
        bool const isKept = candidates.has(member);
        for (int block = 0; block < blocks; ++block)
            setBlock(candidates.words, block,
                     blockOf(candidates, block) & row[block][member % shortCount]);
        if (isKept)
            candidates.add(member);
    });
    bool const hasAllMembers = members.countIn(candidates) == members.count();
    candidates -= members;
    return hasAllMembers;
}

// The index of the open label to branch on: the one that serves most unpaid pairs, whatever its
// price. Forbidding that one weakens the subproblem most.
int LabelKernel::chooseLabel(Frame frame) const {
    auto const &[matrices, level, depth] = frame;
    int best = 0;
    std::int64_t most = -1;
    for (int index = 0; index < std::ssize(level.open); ++index) {
        Shorts const *const gains = &level.gains[level.open[index] * matrices.blocks];
        std::int64_t served = 0;
        for (int block = 0; block < matrices.blocks; ++block)
            served += total(gains[block] & spreadShorts(blockOf(level.alive, block)));
        if (served > most) {
            most = served;
            best = index;
        }
    }
    return best;
}

void LabelKernel::buyAndExpand(Frame frame, int index, VertexSet const &reaching) {
    auto const &[matrices, parent, depth] = frame;
    int const label = parent.open[index], area = matrices.area();
    LabelLevel &level = levelAt(depth + 1);
    level.alive = reaching;
    level.members = parent.members;
    level.isCounted = false;
    level.cheapestForbidden = parent.cheapestForbidden;
    level.open = parent.open;
    level.open.erase(level.open.begin() + index);
    level.paid.resize(area);
    level.unpaid.resize(area);
    level.lacking = parent.lacking;
    int const planes = level.lacking.size() / area;
    Shorts const *const bought = matrices.of(label);
    for (int place = 0; place < area; ++place) {
        Shorts served = parent.unpaid[place] & bought[place];
        if (planes > 0)
            served = countDown(&level.lacking[place], planes, area, served);
        if (!anyLabel)
            for (int other : level.open)
                served &= ~matrices.of(other)[place];
        level.paid[place] = parent.paid[place] | served;
        level.unpaid[place] = parent.unpaid[place] ^ served;
    }
    path.charge(50 + area * (anyLabel ? 1 : 1 + level.open.size() / 2));

    auto const decided = path.decisions();
    path.buy(matrices.labels[label]);
    Frame const child{matrices, level, depth + 1};
    // Counting the gains of many labels anew would take longer than to scan them with the old.
    if (!path.isPausing() && level.open.size() > manyLabels && isLastLabel(child)) {
        level.degrees = parent.degrees;
        for (int block = 0; block < matrices.blocks; ++block)
            level.degrees[block] += parent.gains[label * matrices.blocks + block];
        scanLastLabels(child, parent.gains);
        // Where a pair counts for each of its labels, gains only fall, and the old ones serve on.
        level.isCounted = path.isPausing() && anyLabel && planes == 0;
        if (level.isCounted)
            level.gains = parent.gains;
    }
    if (path.isPausing())
        postpone(child);
    else
        expand(child);
    path.undoTo(decided);
}

// Takes a label off the open list. With `all`, its pairs go with it.
void LabelKernel::close(Frame frame, int index) {
    auto const &[matrices, level, depth] = frame;
    if (!anyLabel) {
        Shorts const *const matrix = matrices.of(level.open[index]);
        for (int place = 0, area = matrices.area(); place < area; ++place)
            level.unpaid[place] &= ~matrix[place];
    }
    level.isCounted &= anyLabel && level.lacking.empty();
    level.open.erase(level.open.begin() + index);
}

void LabelKernel::forbid(Frame frame, int index) {
    auto const &[matrices, level, depth] = frame;
    path.forbid(matrices.labels[level.open[index]]);
    level.cheapestForbidden = std::min(level.cheapestForbidden, matrices.prices[level.open[index]]);
    close(frame, index);
}

// Calls `count` with the gain counter for this subproblem's rule, and charges the work it returns.
template <class Count>
void LabelKernel::countGains(Frame frame, Count count) {
    auto const &[matrices, level, depth] = frame;
    if (!anyLabel)
        path.charge(count(GainCounter<Demand::all>(matrices, level)));
    else if (level.lacking.empty())
        path.charge(count(GainCounter<Demand::one>(matrices, level)));
    else
        path.charge(2 * count(GainCounter<Demand::several>(matrices, level)));
}

void LabelKernel::drop(Frame frame, VertexSet const &vertices) {
    frame.level.alive -= vertices;
    // Counts that are too high still give a bound. With many labels, a few drops change too little.
    int const fewest = frame.level.open.size() > manyLabels ? frame.level.alive.count() / 16 : 0;
    if (frame.level.isCounted && vertices.count() > fewest)
        countGains(frame, [&](auto counter) { return counter.update(vertices); });
}

void LabelKernel::recount(Frame frame) {
    countGains(frame, [](auto counter) { return counter.recount(); });
}

// Renumbering must save a tenth of the blocks. It is put off until the subproblem has taken twice
// as much work as it would, which shows that the rest is large enough to earn that back.
bool LabelKernel::paysToRenumber(Frame frame, Work spentHere) const {
    int const blocks = blocksFor(frame.level.alive.count());
    Work const cost = Work{20} * blocks * frame.matrices.blocks * (frame.level.open.size() + 2);
    return 10 * blocks <= 9 * frame.matrices.blocks && spentHere >= 2 * cost;
}

// False, with nothing done, if there is no memory for it.
bool LabelKernel::renumberAndExpand(Frame frame) {
    auto const matrices = std::make_shared<LabelMatrices>();
    LabelLevel &level = levelAt(frame.depth + 1);
    if (!loader.renumber(frame.matrices, frame.level, *matrices, level))
        return false;
    expand({*matrices, level, frame.depth + 1});
    return true;
}

void LabelKernel::postpone(Frame frame) {
    auto const &[matrices, level, depth] = frame;
    path.postpone(
        verticesIn(level.alive - level.members, matrices.vertices),
        std::make_shared<LabelSnapshot const>(LabelSnapshot{matrices.shared_from_this(), level}));
}

} // namespace mlclique
