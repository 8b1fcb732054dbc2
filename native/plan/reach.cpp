#include "plan/reach.hpp"

#include <numeric>

namespace mlclique::plan {

void ReachBound::tabulate(Path &path, View const &view, VertexSet const &open, Choice &choice) {
    VertexSet const alive = view.members | open;
    blocks = blocksFor(view.size());
    exact.assign(view.size(), 0);
    alive.each([&](int vertex) { exact[vertex] = path.terms.weights[view.paid.vertices[vertex]]; });
    Weight tolls = 0;
    if (!path.terms.quotas.empty())
        tolls = choice.levyTolls(open, view.paid.vertices.data(), exact.data());
    weights.assign(exact.begin(), exact.end());
    paid.assign(blocks, Floats{});
    alive.each([&](int vertex) {
        float sum = weights[vertex] + tolls;
        view.paid.rows[vertex].eachIn(alive, [&](int other) { sum += weights[other]; });
        paid[vertex / laneCount][vertex % laneCount] = sum;
    });
    gains.assign(view.labels.size() * blocks, Floats{});
    Work work = 100 + view.size() * view.size() / 2;
    for (int place = 0; place < std::ssize(view.labels); ++place) {
        if (!path.canBuy(view.labels[place].label))
            continue;
        auto *const gain = reinterpret_cast<float *>(&gains[std::size_t(place) * blocks]);
        for (auto const &[one, other, price, now, missing] : view.offersOf(view.labels[place])) {
            // A pair that lacks k labels counts a k-th for each.
            float const share = missing > 1 ? 1.0f / missing : missing;
            gain[one] += share * weights[other];
            gain[other] += share * weights[one];
        }
        work += 10 + 2 * view.offersOf(view.labels[place]).size();
    }
    path.charge(work);
}

void ReachBound::combine(Path &path, View const &view, Price slack, int count) {
    rows.clear();
    costs.clear();
    for (int place = 0; place < std::ssize(view.labels); ++place) {
        if (path.canBuy(view.labels[place].label)) {
            rows.push_back(&gains[std::size_t(place) * blocks]);
            costs.push_back(path.costOf(view.labels[place].label));
        }
    }
    // Of the two limits, this takes the one that lets fewer labels of the usual cost through.
    float const sum = std::accumulate(costs.begin(), costs.end(), 0.0f);
    isByCount = count * sum <= float(slack) * costs.size() || std::ranges::count(costs, 0.0f);
    if (isByCount)
        std::ranges::fill(costs, 1);
    float const allowance = isByCount ? count : slack;
    int const labels = rows.size(), rounds = std::min({count + 1, labels, 16});
    // Each addition errs by 2^-24 of its sum at most. Gains that are too low by some share give, at
    // a price that is lower by that share, a bound that is too low by no more. This is four times
    // that.
    float const margin = 1 + 2.4e-7f * (view.size() + labels + 8);
    reach.resize(blocks);
    prices.resize(blocks);
    for (float &cost : costs)
        cost = 1 / cost;
    for (int block = 0; block < blocks; ++block) {
        // The best price is the gain for each unit of cost of the label that no longer fits.
        Floats price = Floats{} + std::numeric_limits<float>::infinity(), taken{};
        for (int round = 0; round < rounds; ++round) {
            Floats next{}, cost{};
            for (int label = 0; label < labels; ++label) {
                Floats const ratio = rows[label][block] * costs[label];
                auto const isNext = (ratio < price) & (ratio > next);
                cost = isNext ? Floats{} : cost;
                next = isNext ? ratio : next;
                cost += ratio == next ? Floats{} + 1 / costs[label] : Floats{};
            }
            price = taken < allowance ? next : price;
            taken += cost;
        }
        price = taken < allowance ? Floats{} : price;
        price = allowance > 0 ? price : Floats{};
        Floats total = paid[block] + price * allowance;
        for (int label = 0; label < labels; ++label)
            total += greater(rows[label][block] - price / costs[label], Floats{});
        reach[block] = total * margin;
        prices[block] = price;
    }
    path.charge(50 + blocks * labels * (rounds + 1));
}

} // namespace mlclique::plan
