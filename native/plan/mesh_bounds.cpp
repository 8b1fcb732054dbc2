// How the mesh kernel applies the bounds to a subproblem.
#include "plan/mesh.hpp"

namespace mlclique::plan {

// Drops candidates and forbids labels until the bounds rule out few more. False if no plan is left.
// The costly part, which reads every offer, is done again only once enough has dropped out.
bool MeshKernel::narrow(Frame &frame) {
    ++path.nodesVisited;
    View const &view = frame.view;
    frame.toBuy.clear();
    for (;;) {
        std::erase_if(frame.places,
                      [&](int place) { return !path.canBuy(view.labels[place].label); });
        if (path.slack() < 0 || frame.places.empty())
            return path.slack() >= 0;
        int const vertices = frame.open.count() + 1, labels = frame.places.size();
        bool isFresh =
            frame.surveyedLabels == 0 || 100 * vertices < 90 * frame.surveyedVertices ||
            100 * labels < 75 * frame.surveyedLabels ||
            (frame.bestOption >= 0 && !frame.usesSavings && labels < frame.surveyedLabels);
        if (isFresh) {
            survey(frame);
            if (!applyCover(frame))
                return false;
        }
        if (!frame.choice.narrow(frame.open, frame.possible.data(), view.paid.vertices.data()))
            return false;
        if (frame.choice.fewest == 0 && frame.bestOption < 0 && isFresh) {
            // The members are a plan. Only its weight or its links could gain by going on.
            path.offer();
            if (path.goal == Quantity::weight && path.need() > 0) {
                frame.surveyedLabels = 0;
                continue;
            }
            if (!scale->isPriced)
                return false;
        }
        if (frame.choice.fewest == 0 && path.goal != Quantity::weight)
            frame.open -= frame.open;
        if (!frame.toBuy.empty())
            return true;
        isFresh |= frame.usesSavings && frame.savings.fewest != frame.choice.fewest;
        if (scale->isPriced && isFresh && !applyCheapest(frame))
            return false;
        if (frame.hasTables && !applyTables(frame, isFresh))
            return false;
        auto const isOpen = [&](int place) { return path.canBuy(view.labels[place].label); };
        if (frame.open.count() + 1 == vertices && std::ranges::all_of(frame.places, isOpen))
            return true;
    }
}

// Finds the pairs that could still be linked, and their lowest prices.
void MeshKernel::survey(Frame &frame) {
    View const &view = frame.view;
    frame.surveyedVertices = frame.open.count() + 1;
    frame.surveyedLabels = frame.places.size();
    frame.toBuy.clear();
    frame.possible = view.paid.rows;
    if (scale->isPriced)
        frame.cheapest = view.paid.prices;
    Work offers = 0;
    Price cost = 0;
    for (int place : frame.places) {
        for (auto const &[one, other, price, paid, missing] : view.offersOf(view.labels[place])) {
            if (scale->isPriced)
                frame.cheapest[one][other] = frame.cheapest[other][one] =
                    std::min(frame.cheapest[one][other], price);
            if (missing > 0) {
                frame.possible[one].add(other);
                frame.possible[other].add(one);
            }
        }
        offers += view.offersOf(view.labels[place]).size();
        cost = std::min(cost + path.costOf(view.labels[place].label), unlimited);
    }
    path.charge(200 + 30 * view.size() + 3 * offers);

    // A table has a cell for each label and vertex, which is a waste where labels are rare.
    frame.hasTables = std::ssize(view.labels) * view.size() <= 8 * offers + 2000;
    frame.usesSavings = frame.hasTables && scale->isPriced;
    // Where prices choose among many cliques of one size, nearly every vertex reaches that size.
    bool const isLargest = path.wantsHeaviest && path.room() > path.need();
    frame.usesReach = frame.hasTables && (!scale->isPriced || !terms.hasEqualWeights || isLargest);
    frame.scores.resize(laneCount * blocksFor(view.size()));

    // Labels that cost nothing that counts, and fit all together, can do no harm.
    bool const costCounts = path.goal == Quantity::cost || (path.billCounts() && terms.feeUnit > 0);
    if (!costCounts && cost <= path.slack() && frame.surveyedLabels <= path.labelRoom())
        for (int place : frame.places)
            frame.toBuy.push_back(view.labels[place]);
}

bool MeshKernel::applyCover(Frame &frame) {
    View const &view = frame.view;
    frame.bestOption = -1;
    bool isClique = true;
    view.members.each([&](int member) {
        frame.open &= frame.possible[member];
        isClique &= frame.possible[member].countIn(view.members) + 1 == view.members.count();
    });
    if (!isClique || !cover.narrow(view, frame.open, slackOf(frame)))
        return false;
    if (cover.bestOption < 0)
        return true;
    bool const buysAll = !frame.toBuy.empty();
    std::ranges::sort(cover.unavoidable);
    frame.bestOption = frame.places.back(); // The option itself may be too dear to be in the view.
    for (int place : frame.places) {
        Label const label = view.labels[place].label;
        if (label == cover.bestOption)
            frame.bestOption = place;
        if (!buysAll && std::ranges::binary_search(cover.unavoidable, label))
            frame.toBuy.push_back(view.labels[place]);
    }
    return true;
}

// The leaf kernel's bound on the links, as if every open label were bought for nothing.
bool MeshKernel::applyCheapest(Frame &frame) {
    View const &view = frame.view;
    PriceMatrix const &cheapest = frame.cheapest;
    Price twiceTotal = 0;
    joining.assign(cheapest.blocks, Ints{});
    view.members.each([&](int member) {
        for (int block = 0; block < cheapest.blocks; ++block)
            joining[block] += cheapest.row(member)[block];
        frame.possible[member].eachIn(view.members,
                                      [&](int other) { twiceTotal += cheapest[member][other]; });
    });
    Price const limit = 2 * scale->of(path.billLeft());
    frame.thresholds.assign(frame.scores.size(), 0);
    if (int const fewest = frame.choice.fewest; fewest > 0) {
        auto const rows = frame.choice.cheapestByClass(cheapest);
        for (int block = 0; block < cheapest.blocks; ++block) {
            auto const [sum, last] = selector.least(rows, block, fewest - 1);
            for (int lane = 0; lane < laneCount; ++lane) {
                frame.scores[laneCount * block + lane] = 2 * joining[block][lane] + sum[lane];
                frame.thresholds[laneCount * block + lane] = last[lane];
            }
        }
        path.charge(200 + cheapest.blocks * rows.size() * (4 + fewest) / 4);
        twiceTotal += frame.choice.dropByScore(frame.open, frame.scores.data(), limit - twiceTotal,
                                               view.paid.vertices.data());
    }
    if (twiceTotal > limit)
        return false;
    frame.leastLinks = twiceTotal / 2 << scale->shift;
    return frame.open.count() >= frame.choice.fewest;
}

// The reach and the savings. With fresh tables, each label is tried too, and they are ranked.
bool MeshKernel::applyTables(Frame &frame, bool isFresh) {
    View const &view = frame.view;
    int const count = mostLabels(frame);
    if (frame.usesReach) {
        if (isFresh)
            frame.reach.tabulate(path, view, frame.open, frame.choice);
        frame.reach.combine(path, view, slackOf(frame), count);
        VertexSet left = view.members | frame.open;
        left.each([&](int vertex) {
            if (!frame.reach.reaches(vertex, path.wantedWeight()))
                left.remove(vertex);
        });
        frame.open &= left;
        if ((view.members - left).any() || frame.open.count() < frame.choice.fewest)
            return false;
    }
    if (frame.usesSavings) {
        if (isFresh)
            frame.savings.tabulate(path, view, frame.open, frame.choice.fewest, frame.cheapest,
                                   frame.thresholds, *scale);
        std::ranges::fill(frame.scores, unlimited / view.size());
        frame.savings.combine(path, view, frame.open, count, frame.scores.data());
        Price limit = 2 * scale->of(path.billLeft());
        view.members.each([&](int member) { limit -= frame.scores[member]; });
        frame.lastScore = 0;
        if (frame.choice.fewest > 0) {
            limit -= frame.choice.dropByScore(frame.open, frame.scores.data(), limit,
                                              view.paid.vertices.data());
            frame.lastScore = frame.choice.lastScore;
        }
        if (limit < 0)
            return false;
    }
    if (isFresh) {
        frame.promise.resize(view.labels.size());
        VertexSet open;
        for (int place : frame.places)
            if (path.canBuy(view.labels[place].label) &&
                !narrowWith(frame, place, open = frame.open))
                path.forbid(view.labels[place].label);
        std::ranges::stable_sort(frame.places, {}, [&](int place) { return frame.promise[place]; });
    }
    return true;
}

// Drops the candidates that the tables rule out once this label is bought, and notes how promising
// it is. False if no plan buys it.
bool MeshKernel::narrowWith(Frame &frame, int place, VertexSet &open) {
    View const &view = frame.view;
    Price const cost = path.costOf(view.labels[place].label);
    if (cost > slackOf(frame))
        return false;
    if (frame.usesReach) {
        Weight const wanted = path.wantedWeight();
        double gain = 0;
        Weight left = 0;
        bool membersReach = true;
        view.members.each([&](int vertex) {
            membersReach &= frame.reach.reachesWith(place, cost, vertex, wanted);
        });
        open.each([&](int vertex) {
            if (!frame.reach.reachesWith(place, cost, vertex, wanted))
                return open.remove(vertex);
            Weight const weight = terms.weights[view.paid.vertices[vertex]];
            left += weight;
            gain += double(weight) * frame.reach.gainOf(place, vertex);
        });
        path.charge(20 + 4 * view.size());
        frame.promise[place] = gain / (cost + 0.01);
        if (!membersReach || left < path.need())
            return false;
    }
    if (frame.usesSavings) {
        auto &scores = frame.scoresWithLabel;
        scores.assign(frame.scores.size(), unlimited / view.size());
        frame.savings.scoresWith(place, view, open, scores.data());
        Price limit = 2 * scale->of(path.billLeft());
        view.members.each([&](int member) { limit -= scores[member]; });
        if (frame.choice.fewest > 0)
            limit -=
                frame.choice.dropByScore(open, scores.data(), limit, view.paid.vertices.data());
        path.charge(100 + 12 * view.size());
        return limit >= 0;
    }
    return true;
}

// The slack, less what the links are known to take of the bill.
Price MeshKernel::slackOf(Frame const &frame) const {
    if (terms.feeUnit == 0)
        return path.slack();
    Price const left = path.billLeft() - frame.leastLinks;
    return left < 0 ? -1 : std::min(path.slack(), left / terms.feeUnit);
}

// How many more labels can be bought at most.
int MeshKernel::mostLabels(Frame const &frame) {
    costs.clear();
    for (int place : frame.places)
        costs.push_back(path.costOf(frame.view.labels[place].label));
    std::ranges::sort(costs);
    int count = 0;
    for (Price slack = slackOf(frame); count < std::ssize(costs) && costs[count] <= slack; ++count)
        slack -= costs[count];
    return std::min(count, path.labelRoom());
}

} // namespace mlclique::plan
