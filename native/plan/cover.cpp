#include "plan/cover.hpp"

namespace mlclique::plan {

bool CoverBound::narrow(View const &view, VertexSet &open, Price slack) {
    unpaid.clear();
    options.clear();
    unavoidable.clear();
    bestOption = -1;
    bool canPay = true;
    view.members.each([&](int one) {
        (view.members - view.paid.rows[one]).each([&](int other) {
            canPay = canPay && (other >= one || gather(view, one, other));
        });
    });
    if (!canPay)
        return false;
    std::ranges::stable_sort(unpaid, {}, [](Unpaid each) { return each.last - each.first; });
    for (Unpaid pair : unpaid)
        if (pair.last - pair.first == pair.missing)
            unavoidable.insert(unavoidable.end(), &options[pair.first], &options[0] + pair.last);
    chooseOption();

    slack -= reserve(unpaid);
    auto const ofMembers = reserved.size();
    if (slack >= 0 && unavoidable.empty()) {
        open.each([&](int vertex) {
            unpaid.clear();
            options.clear();
            bool canJoin = true;
            (view.members - view.paid.rows[vertex]).each([&](int member) {
                canJoin = canJoin && gather(view, vertex, member);
            });
            if (!canJoin || reserve(unpaid) > slack)
                open.remove(vertex);
            release(ofMembers);
        });
    }
    release(0);
    return slack >= 0;
}

// Adds a pair that is not paid for to `unpaid`. False if it can't be.
bool CoverBound::gather(View const &view, int one, int other) {
    Unpaid pair{int(options.size()), 0, views.demandOf(view, one, other)};
    auto const quotes = views.quotesOf(view, one, other);
    for (auto [label, price] : quotes) {
        if (path.isBought(label))
            --pair.missing;
        else if (path.canBuy(label))
            options.push_back(label);
    }
    // Its bought links may be too dear for the bill, and it then needs another.
    pair.missing = std::max(pair.missing, 1);
    pair.last = options.size();
    unpaid.push_back(pair);
    path.charge(20 + 4 * quotes.size());
    return pair.last - pair.first >= pair.missing;
}

Price CoverBound::reserve(std::span<Unpaid const> pairs) {
    Price sum = 0;
    for (auto [first, last, missing] : pairs) {
        auto const own = std::span(options).subspan(first, last - first);
        bool const needsAll = last - first == missing;
        Price least = unlimited;
        for (Label label : own)
            least = std::min(least, left[label]);
        for (Label label : own) {
            Price const amount = needsAll ? left[label] : least;
            reserved.push_back({label, amount});
            left[label] -= amount;
            sum += needsAll ? amount : 0;
        }
        sum = std::min(sum + (needsAll ? 0 : least * missing), unlimited);
    }
    return sum;
}

void CoverBound::release(std::size_t count) {
    for (; reserved.size() > count; reserved.pop_back())
        left[reserved.back().first] += reserved.back().second;
}

// Of the tightest pair's options, the one that most unpaid pairs have, for its cost.
void CoverBound::chooseOption() {
    if (unpaid.empty())
        return;
    double most = -1;
    for (Label label :
         std::span(options).subspan(unpaid[0].first, unpaid[0].last - unpaid[0].first)) {
        double const worth = std::ranges::count(options, label) / (path.costOf(label) + 0.01);
        if (worth > most) {
            most = worth;
            bestOption = label;
        }
    }
}

} // namespace mlclique::plan
