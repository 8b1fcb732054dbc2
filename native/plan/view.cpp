#include "plan/view.hpp"

#include <numeric>

namespace mlclique::plan {

namespace {
void makeEmpty(View &view, int size) {
    view.members.words.assign((size + 63) / 64, 0);
    view.open = view.members;
    view.paid.rows.resize(size);
    for (VertexSet &row : view.paid.rows)
        row = view.members;
    view.paid.vertices.resize(size);
    view.places.resize(size);
    view.labels.clear();
}

void link(View &view, int one, int other) {
    view.paid.rows[one].add(other);
    view.paid.rows[other].add(one);
}
} // namespace

void ViewMaker::load(View &view, std::vector<Vertex> const &candidates, Scale const &scale) {
    auto vertices = path.members();
    vertices.insert(vertices.end(), candidates.begin(), candidates.end());
    std::ranges::sort(vertices, {}, [&](Vertex vertex) {
        return std::tuple(-terms.weights[vertex], -std::ssize(terms.graph.links[vertex]), vertex);
    });
    path.charge(subgraph.load(vertices));
    makeEmpty(view, vertices.size());
    view.paid.vertices = vertices;
    std::iota(view.places.begin(), view.places.end(), 0);
    for (Vertex vertex : path.members())
        view.members.add(subgraph.numberOf(vertex));
    for (Vertex vertex : candidates)
        view.open.add(subgraph.numberOf(vertex));
    readQuotes(view, scale);
}

void ViewMaker::derive(View &view, View const &above, VertexSet const &members,
                       VertexSet const &open, std::span<OpenLabel const> bought,
                       Scale const &scale) {
    number(view, above, members, open);
    // Where a pair takes several quotes, its price depends on them all.
    if (!terms.takesOneQuote)
        return readQuotes(view, scale);

    VertexSet const alive = members | open;
    int const size = view.size();
    VertexSet const all = view.members | view.open;
    for (int vertex = 0; vertex < size; ++vertex)
        renumberRow(above.paid.rows[kept[vertex]], alive, all, numberOf.data(),
                    view.paid.rows[vertex]);
    PriceMatrix &prices = view.paid.prices;
    if (scale.isPriced)
        prices.copyFrom(above.paid.prices, kept);
    Work work = 200 + 20 * size + size * size;
    for (OpenLabel const &label : bought) {
        for (Offer offer : above.offersOf(label)) {
            int const one = numberOf[offer.one], other = numberOf[offer.other];
            if ((one | other) < 0)
                continue;
            link(view, one, other);
            if (scale.isPriced)
                prices[one][other] = prices[other][one] = std::min(offer.price, prices[one][other]);
        }
        work += 3 * (label.last - label.first);
    }

    // A scaled price that equals the paid one may still be the lower.
    int const rounding = scale.shift > 0;
    int count = 0;
    for (OpenLabel const &label : above.labels) {
        if (!path.canBuy(label.label))
            continue;
        int const first = count;
        if (std::ssize(view.offers) < count + label.last - label.first)
            view.offers.resize(count + label.last - label.first);
        // A branch on whether an offer stays could not be predicted.
        Offer *const offers = view.offers.data();
        for (Offer const &offer : above.offersOf(label)) {
            int const one = numberOf[offer.one], other = numberOf[offer.other];
            offers[count] = offer;
            offers[count].one = one;
            offers[count].other = other;
            count += (one | other) >= 0;
        }
        int const alivePairs = count;
        if (!bought.empty())
            count = first;
        for (int index = count; index < alivePairs; ++index) {
            Offer &offer = offers[count] = offers[index];
            if (scale.isPriced) {
                offer.paid = prices[offer.one][offer.other];
                offer.missing = offer.paid == scale.unlinked;
                count += offer.price < offer.paid + rounding;
            } else {
                count += !view.paid.rows[offer.one].has(offer.other);
            }
        }
        work += 10 + 2 * (label.last - label.first + alivePairs - first);
        if (count > first)
            view.labels.push_back({label.label, first, count});
    }
    path.charge(work);
}

std::optional<VertexSet> ViewMaker::find(View const &view,
                                         std::vector<Vertex> const &vertices) const {
    VertexSet found = emptySet<VertexSet>(view.size());
    for (Vertex vertex : vertices) {
        int const number =
            std::ranges::lower_bound(view.places, subgraph.numberOf(vertex)) - view.places.begin();
        if (number == view.size() || view.paid.vertices[number] != vertex)
            return std::nullopt;
        found.add(number);
    }
    return found;
}

void ViewMaker::number(View &view, View const &above, VertexSet const &members,
                       VertexSet const &open) {
    kept.clear();
    (members | open).each([&](int vertex) { kept.push_back(vertex); });
    makeEmpty(view, kept.size());
    numberOf.assign(above.size(), -1);
    for (int vertex = 0; vertex < view.size(); ++vertex) {
        numberOf[kept[vertex]] = vertex;
        view.paid.vertices[vertex] = above.paid.vertices[kept[vertex]];
        view.places[vertex] = above.places[kept[vertex]];
        (members.has(kept[vertex]) ? view.members : view.open).add(vertex);
    }
}

void ViewMaker::readQuotes(View &view, Scale const &scale) {
    if (scale.isPriced)
        view.paid.prices.reset(view.size(), scale.unlinked);
    found.clear();
    for (int one = 0; one < view.size(); ++one) {
        int const region = terms.regionOf[view.paid.vertices[one]];
        bool const takesOne = region >= 0 && terms.quotas[region].most == 1;
        for (int other = 0; other < one; ++other) {
            bool const areRivals = takesOne && terms.regionOf[view.paid.vertices[other]] == region;
            if (subgraph.rows[view.places[one]].has(view.places[other]) && !areRivals)
                readPair(view, one, other, scale);
        }
    }
    groupOffers(view);
    path.charge(200 + 8 * Work{view.size()} * view.size() + 15 * found.size());
}

void ViewMaker::readPair(View &view, int one, int other, Scale const &scale) {
    auto const quotes = quotesOf(view, one, other);
    int const demand = demandOf(view, one, other);
    // The pair costs at least its cheapest quotes that are bought or could be.
    Price least = 0, paid = 0;
    int usable = 0, missing = demand;
    auto end = quotes.begin();
    for (; end != quotes.end() && missing > 0; ++end) {
        bool const isBought = path.isBought(end->label);
        if ((isBought || path.canBuy(end->label)) && usable++ < demand)
            least += end->price;
        missing -= isBought;
        paid += isBought ? end->price : 0;
    }
    auto const isAffordable = [&](Price price) {
        return !scale.isPriced || price <= path.billLeft();
    };
    if (usable < demand || missing > path.labelRoom() || !isAffordable(least))
        return;
    // With several quotes to a pair, the matrix has that least price, and offers only link.
    Price const price = demand > 1 ? least : paid;
    if (missing == 0 && isAffordable(price)) {
        link(view, one, other);
        if (scale.isPriced)
            view.paid.prices[one][other] = view.paid.prices[other][one] = scale.of(price);
        if (!scale.isPriced)
            return;
    } else {
        missing = std::max(missing, 1);
    }
    std::int32_t const now = scale.isPriced ? view.paid.prices[one][other] : 0;
    for (auto quote = quotes.begin(); quote != end; ++quote) {
        Price const offered = demand > 1 ? least : quote->price;
        if (!path.isBought(quote->label) && path.canBuy(quote->label) && isAffordable(offered)) {
            std::int32_t const scaled = scale.isPriced ? scale.of(offered) : 0;
            found.push_back(
                {quote->label, {std::uint16_t(one), std::uint16_t(other), scaled, now, missing}});
        }
    }
}

// A counting sort of what was found, by label.
void ViewMaker::groupOffers(View &view) {
    for (auto const &[label, offer] : found) {
        if (slotOf[label] < 0) {
            slotOf[label] = view.labels.size();
            view.labels.push_back({label, 0, 0});
        }
        ++view.labels[slotOf[label]].last;
    }
    int start = 0;
    for (OpenLabel &label : view.labels) {
        int const count = label.last;
        label.first = label.last = start;
        start += count;
    }
    view.offers.resize(found.size());
    for (auto const &[label, offer] : found)
        view.offers[view.labels[slotOf[label]].last++] = offer;
    for (OpenLabel const &label : view.labels)
        slotOf[label.label] = -1;
}

} // namespace mlclique::plan
