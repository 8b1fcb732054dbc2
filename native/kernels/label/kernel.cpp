#include "kernels/label/kernel.hpp"

#include "kernels/label/gains.hpp"

namespace mlclique {

LabelKernel::LabelKernel(SearchPath &path, Subgraph const &subgraph)
    : path(path), subgraph(subgraph), anyLabel(!path.graph.needsAllLabels), loader(path, subgraph),
      cliques(path) {}

bool LabelKernel::solve(std::vector<int> const &members, VertexSet const &candidates) {
    if (!path.graph.hasLabels() && subgraph.size <= WidestCliqueKernel::capacity) {
        cliques.solve(SubgraphSource{subgraph.vertices, subgraph.rows, candidates});
        return true;
    }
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
    auto const decided = path.decided.size();
    Work const workBefore = path.workDone;
    gainsAreStale = true;
    while (propagate(frame)) {
        if (frame.level.open.empty()) {
            searchLeaf(frame);
            break;
        }
        if (!mayHoldClique(frame))
            break;
        if (paysToRenumber(frame, path.workDone - workBefore)) {
            renumberAndExpand(frame);
            break;
        }
        int const index = chooseLabel(frame);
        buyAndExpand(frame, index);
        gainsAreStale = false;
        forbid(frame, index);
        if (path.pausing) {
            postpone(frame);
            break;
        }
    }
    path.undoTo(decided);
}

// Searches the paid pairs, once every label is decided.
void LabelKernel::searchLeaf(Frame frame) {
    auto const &[matrices, level, depth] = frame;
    WideSet const linked = linkedToMembers(frame, level.paid);
    if ((level.members - linked).any())
        return;
    TileSource const source{matrices.vertices, level.paid.data(), linked - level.members};
    cliques.solve(source);
}

// Drops vertices and labels until the bounds rule out no more. False if no clique is left.
bool LabelKernel::propagate(Frame frame) {
    ++path.nodesVisited;
    LabelLevel &level = frame.level;
    for (;;) {
        int const size = path.target.size;
        Price const slack = path.slack();
        if (slack < 0 || level.alive.count() < size)
            return false;
        for (int index = level.open.size(); index-- > 0;)
            if (frame.matrices.prices[level.open[index]] > slack)
                close(frame, index);
        if (isDominated(frame))
            return false;
        if (gainsAreStale)
            recount(frame);
        Work work = 0;
        WideSet const failing = reach.weigh(frame.matrices, level, size, slack, work);
        path.charge(work);
        if ((failing & level.members).any() || (level.alive - failing).count() < size)
            return false;
        if (!forbidLosingLabels(frame) && !failing.any())
            return true;
        drop(frame, failing);
    }
}

// Forbids the labels with which too few vertices can reach. Says whether there were any.
bool LabelKernel::forbidLosingLabels(Frame frame) {
    auto const before = frame.level.open.size();
    for (int index = before; index-- > 0;) {
        WideSet const &reaching = reach.reachingWith(index);
        if (reaching.count() < path.target.size || (frame.level.members - reaching).any())
            forbid(frame, index);
    }
    return frame.level.open.size() < before;
}

// Buying one more label never hurts. So where a forbidden label is affordable beside all open
// ones, any clique here also lies in the branch that bought it.
bool LabelKernel::isDominated(Frame frame) {
    Price const budget = path.target.budget;
    Price spare = budget - path.spent;
    for (int label : frame.level.open)
        if ((spare -= frame.matrices.prices[label]) < frame.level.cheapestForbidden)
            return false;
    if (spare < frame.level.cheapestForbidden)
        return false;
    path.goal.relyOn(budget);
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
                    pairs |= matrices.tiles[label * area + place];
            else
                pairs |= level.unpaid[place];
            possible[place] = pairs;
        }
    }
    path.charge(anyLabel ? area * level.open.size() / 4 : area);
    WideSet const linked = linkedToMembers(frame, possible);
    return !(level.members - linked).any() &&
           cliques.mayHold(TileSource{matrices.vertices, possible.data(), linked - level.members,
                                      /*laterOnly*/ true},
                           path.need());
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

// The living vertices that these pairs link to every member but themselves.
WideSet LabelKernel::linkedToMembers(Frame frame, Tiles const &pairs) const {
    int const blocks = frame.matrices.blocks;
    WideSet linked = frame.level.alive;
    frame.level.members.each([&](int member) {
        WideSet row{};
        for (int block = 0; block < blocks; ++block)
            setBlock(row, block, pairs[member / shortCount * blocks + block][member % shortCount]);
        row.add(member);
        linked &= row;
    });
    return linked;
}

// The index of the open label to branch on: the one that serves most unpaid pairs, whatever its
// price. Forbidding that one weakens the subproblem most.
int LabelKernel::chooseLabel(Frame frame) const {
    auto const &[matrices, level, depth] = frame;
    int best = 0, most = -1;
    for (int index = 0; index < std::ssize(level.open); ++index) {
        Shorts const *const gains = &level.gains[level.open[index] * matrices.blocks];
        int served = 0;
        for (int block = 0; block < matrices.blocks; ++block)
            served += total(gains[block] & spreadShorts(blockOf(level.alive, block)));
        if (served > most) {
            most = served;
            best = index;
        }
    }
    return best;
}

void LabelKernel::buyAndExpand(Frame frame, int index) {
    auto const &[matrices, parent, depth] = frame;
    int const label = parent.open[index], area = matrices.area();
    LabelLevel &level = levelAt(depth + 1);
    level.alive = reach.reachingWith(index);
    level.members = parent.members;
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

    auto const decided = path.decided.size();
    path.buy(matrices.labels[label]);
    if (path.pausing)
        postpone({matrices, level, depth + 1});
    else
        expand({matrices, level, depth + 1});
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
    gainsAreStale |= !anyLabel || !level.lacking.empty();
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

void LabelKernel::drop(Frame frame, WideSet const &vertices) {
    frame.level.alive -= vertices;
    if (!gainsAreStale && vertices.any())
        countGains(frame, [&](auto counter) { return counter.update(vertices); });
}

void LabelKernel::recount(Frame frame) {
    countGains(frame, [](auto counter) { return counter.recount(); });
    gainsAreStale = false;
}

// Renumbering must save a tenth of the blocks. It is put off until the subproblem has taken twice
// as much work as it would, which shows that the rest is large enough to earn that back.
bool LabelKernel::paysToRenumber(Frame frame, Work spentHere) const {
    int const blocks = blocksFor(frame.level.alive.count());
    Work const cost = 20 * blocks * frame.matrices.blocks * (frame.level.open.size() + 2);
    return 10 * blocks <= 9 * frame.matrices.blocks && spentHere >= 2 * cost;
}

void LabelKernel::renumberAndExpand(Frame frame) {
    auto const matrices = std::make_shared<LabelMatrices>();
    LabelLevel &level = levelAt(frame.depth + 1);
    loader.renumber(frame.matrices, frame.level, *matrices, level);
    expand({*matrices, level, frame.depth + 1});
}

void LabelKernel::postpone(Frame frame) {
    LabelLevel const &level = frame.level;
    LabelLevel kept{level.alive, level.members, level.open,    level.cheapestForbidden,
                    level.paid,  level.unpaid,  level.lacking, /*degrees*/ {},
                    /*gains*/ {}};
    path.postpone({}, std::make_shared<LabelSnapshot>(
                          LabelSnapshot{frame.matrices.shared_from_this(), std::move(kept)}));
}

} // namespace mlclique
