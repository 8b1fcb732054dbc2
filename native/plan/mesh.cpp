// How the mesh kernel branches. mesh_bounds.cpp has how it applies the bounds.
#include "plan/mesh.hpp"

#include <cmath>
#include <numeric>

namespace mlclique::plan {

namespace {
constexpr double fewSets = 150; // Of labels. So few are tried before any vertex is branched on.
}

void MeshKernel::solve(std::vector<Vertex> const &candidates) {
    if (path.slack() < 0 || path.labelRoom() < 0 || path.room() < 0 || takeUp(candidates))
        return;
    for (Frame &frame : frames)
        frame.madeAt.reset();
    scale.emplace(path, path.members().size() + candidates.size());
    if (frames.empty())
        frames.emplace_back(path);
    depth = 0;
    views.load(frames[0].view, candidates, *scale);
    expand(frames[0]);
}

// Searches the subproblem from the deepest view that holds it, of those that pauses have left. On a
// large graph, a new view would take longer than a slice. False if there is none.
bool MeshKernel::takeUp(std::vector<Vertex> const &candidates) {
    for (depth = frames.size(); depth-- > 0;) {
        Frame &frame = frames[depth];
        if (!frame.madeAt || !path.isBelow(*frame.madeAt))
            continue;
        auto const members = views.find(frame.view, path.members());
        auto const open = views.find(frame.view, candidates);
        if (!members || !open)
            continue;
        if (frame.pausedAt && path.isBelow(*frame.pausedAt) &&
            !path.hasBoughtSince(*frame.pausedAt) && *members == frame.view.members &&
            *open == frame.open) {
            goOn(frame);
        } else {
            auto bought = frame.view.labels;
            std::erase_if(bought, [&](OpenLabel each) { return !path.isBought(each.label); });
            descend(frame, *members, *open, bought);
        }
        return true;
    }
    return false;
}

void MeshKernel::expand(Frame &frame) {
    frame.madeAt.reset();
    frame.open = frame.view.open;
    frame.surveyedVertices = frame.surveyedLabels = 0;
    frame.leastLinks = 0;
    frame.places.resize(frame.view.labels.size());
    std::iota(frame.places.begin(), frame.places.end(), 0);
    goOn(frame);
    if (path.isPausing())
        frame.madeAt = path.mark();
}

// A subproblem always branches once before it pauses, so that a search in slices makes progress.
void MeshKernel::goOn(Frame &frame) {
    auto const decisions = path.decisions();
    frame.pausedAt.reset();
    while (narrow(frame) && branch(frame)) {
        if (path.isPausing()) {
            postpone(frame.view, frame.open);
            frame.pausedAt = path.mark();
            break;
        }
    }
    path.undoTo(decisions);
}

// Searches one branch of the subproblem and takes it away. False once nothing is left.
bool MeshKernel::branch(Frame &frame) {
    if (frame.places.empty()) {
        searchLeaf(frame);
        return false;
    }
    if (!frame.toBuy.empty()) {
        for (OpenLabel const &label : frame.toBuy)
            path.buy(label.label);
        if (path.slack() >= 0 && path.labelRoom() >= 0)
            descend(frame, frame.view.members, frame.open, frame.toBuy);
        return false;
    }
    if (int const place = chooseLabel(frame); place >= 0)
        branchOnLabel(frame, place);
    else
        branchOnVertex(frame, chooseVertex(frame));
    return true;
}

void MeshKernel::branchOnLabel(Frame &frame, int place) {
    OpenLabel const &label = frame.view.labels[place];
    VertexSet open = frame.open;
    if (narrowWith(frame, place, open)) {
        auto const decisions = path.decisions();
        path.buy(label.label);
        if (path.slack() >= 0)
            descend(frame, frame.view.members, open, {&label, 1});
        path.undoTo(decisions);
    }
    path.forbid(label.label);
}

void MeshKernel::branchOnVertex(Frame &frame, int vertex) {
    frame.open.remove(vertex);
    VertexSet members = frame.view.members;
    members.add(vertex);
    path.join(frame.view.paid.vertices[vertex]);
    descend(frame, members, frame.open & frame.possible[vertex], {});
    path.leave();
}

void MeshKernel::descend(Frame &frame, VertexSet const &members, VertexSet const &open,
                         std::span<OpenLabel const> bought) {
    if (path.isPausing())
        return postpone(frame.view, open);
    if (frames.size() <= ++depth)
        frames.emplace_back(path);
    views.derive(frames[depth].view, frame.view, members, open, bought, *scale);
    expand(frames[depth]);
    --depth;
}

void MeshKernel::searchLeaf(Frame &frame) {
    View const &view = frame.view;
    // The leaf postpones its subproblems with the path's decisions, which must bar these labels.
    for (OpenLabel const &label : view.labels)
        if (path.isOpen(label.label))
            path.forbid(label.label);
    // Such a view's prices count on labels that have been forbidden since.
    if (!terms.takesOneQuote && scale->isPriced && !view.labels.empty())
        return descend(frame, view.members, frame.open, {});

    bool isClique = true;
    Price twiceTotal = 0;
    joining.assign(blocksFor(view.size()), Ints{});
    view.members.each([&](int member) {
        frame.open &= view.paid.rows[member];
        isClique &= view.paid.rows[member].countIn(view.members) + 1 == view.members.count();
        if (!scale->isPriced)
            return;
        for (int block = 0; block < std::ssize(joining); ++block)
            joining[block] += view.paid.prices.row(member)[block];
        view.paid.rows[member].eachIn(
            view.members, [&](int other) { twiceTotal += view.paid.prices[member][other]; });
    });
    if (isClique)
        leaf.solve(view.paid, frame.open, joining.data(), twiceTotal / 2, *scale);
}

void MeshKernel::postpone(View const &view, VertexSet const &open) {
    std::vector<Vertex> candidates;
    open.each([&](int vertex) { candidates.push_back(view.paid.vertices[vertex]); });
    path.postpone(std::move(candidates));
}

// The place of the label to branch on, or -1 if a vertex is the better choice.
int MeshKernel::chooseLabel(Frame &frame) {
    // Each set of labels ends in the leaf kernel, whose nodes are far cheaper than this one's.
    double const onLabels = labelTree(frame);
    bool const areFew = forced == Branching::automatic && onLabels < std::log(fewSets);
    if (frame.choice.fewest > 0 && !areFew && !favoursLabels(frame, onLabels))
        return -1;
    if (!frame.usesSavings) {
        bool const hasOption =
            frame.bestOption >= 0 && path.canBuy(frame.view.labels[frame.bestOption].label);
        return hasOption ? frame.bestOption : frame.places.back();
    }
    // A label that the best vertices gain little by hardly weakens the bound while it stays open.
    VertexSet best = frame.view.members;
    frame.open.each([&](int vertex) {
        if (frame.scores[vertex] <= frame.lastScore)
            best.add(vertex);
    });
    frame.savings.reliance(frame.view, best, frame.promise);
    int const place =
        std::ranges::max(frame.places, {}, [&](int each) { return frame.promise[each]; });
    bool const matters = frame.promise[place] > scale->of(path.billLeft());
    return matters || areFew || frame.choice.fewest == 0 || forced == Branching::labels ? place
                                                                                        : -1;
}

// The logarithm of the number of sets of labels that can be bought.
double MeshKernel::labelTree(Frame const &frame) {
    int const labels = frame.places.size();
    double sets = 1, ofCount = 1;
    for (int count = 0, most = std::min(mostLabels(frame), 50); count < most; ++count)
        sets += ofCount *= double(labels - count) / (count + 1);
    return std::log(sets);
}

// Compares that with the number of cliques in a random graph of this size and density. Both
// estimates affect speed alone.
bool MeshKernel::favoursLabels(Frame const &frame, double onLabels) const {
    if (forced != Branching::automatic)
        return forced == Branching::labels;
    if (!frame.hasTables)
        return false;
    int const vertices = frame.open.count();
    double onVertices = 0, links = 0;
    frame.open.each([&](int vertex) { links += frame.possible[vertex].countIn(frame.open); });
    double const density = std::log((links + 1) / (vertices * (vertices - 1.0) + 1));
    for (int size = 0; size < frame.choice.fewest; ++size) {
        double const growth = std::log(double(vertices - size) / (size + 1)) + size * density;
        if (growth <= 0)
            break;
        onVertices += growth;
    }
    // Where pairs offer a choice, a clique leaves much of the tree on labels still to be searched.
    return onLabels * (terms.graph.hasChoice ? 0.5 : 1) <= onVertices;
}

// As in the leaf kernel. Without weights and prices, it is the candidate with the fewest links.
int MeshKernel::chooseVertex(Frame const &frame) const {
    int best = -1;
    double most = -1;
    frame.open.each([&](int vertex) {
        Vertex const own = frame.view.paid.vertices[vertex];
        if (frame.choice.owed >= 0 && !std::ranges::count(terms.quotasOf[own], frame.choice.owed))
            return;
        double worth = terms.weights[own];
        if (terms.hasEqualWeights && scale->isPriced)
            worth = 1.0 / (frame.scores[vertex] + 1);
        else if (terms.hasEqualWeights)
            worth = 1.0 / (frame.possible[vertex].countIn(frame.open) + 1);
        if (worth > most) {
            most = worth;
            best = vertex;
        }
    });
    return best < 0 ? frame.open.first() : best;
}

} // namespace mlclique::plan
