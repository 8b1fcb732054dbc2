// The threads of a search, which work off a pool of subproblems together.
#pragma once

#include "core/subproblem.hpp"

#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

namespace mlclique {

// A thread that finds the pool empty makes the busy ones pause, and they put their open subproblems
// into it. The end of a slice does the same.
class Crew {
public:
    Crew() = default;
    explicit Crew(std::int64_t memory) : slice{0, false, MemoryBudget(memory)} {}

    // Returns once about `work` is done, or all of it. `take(subproblem)` gets the next one, or is
    // false. `solve(thread, subproblem)` searches it, and `putBack(thread)` gives the pool what
    // that thread has left. Only `solve` runs on several threads at once.
    template <class Take, class Solve, class PutBack>
    void run(Work work, int threads, Take take, Solve solve, PutBack putBack) {
        slice.workLeft = work;
        std::vector<std::thread> helpers;
        helpers.reserve(threads);
        try {
            for (int thread = 1; thread < threads; ++thread)
                helpers.emplace_back([&, thread] { serve(thread, take, solve, putBack); });
        } catch (std::system_error const &) {
            // The system has no more threads to give. Those that started do the work.
        }
        serve(0, take, solve, putBack);
        for (auto &helper : helpers)
            helper.join();
        if (failure)
            std::rethrow_exception(failure);
    }

    Slice slice;

private:
    template <class Take, class Solve, class PutBack>
    void serve(int thread, Take &take, Solve &solve, PutBack &putBack) {
        Subproblem subproblem;
        std::unique_lock lock(mutex);
        while (slice.workLeft > 0 && !failure) {
            try {
                if (take(subproblem)) {
                    slice.hasIdleThread = false;
                    ++busy;
                    lock.unlock();
                    solve(thread, subproblem);
                    lock.lock();
                    --busy;
                    putBack(thread);
                    changed.notify_all();
                } else if (busy > 0) {
                    slice.hasIdleThread = true;
                    changed.wait(lock);
                } else {
                    break;
                }
            } catch (...) {
                if (!lock.owns_lock())
                    lock.lock();
                failure = std::current_exception();
                slice.workLeft = 0;
                changed.notify_all();
            }
        }
    }

    std::mutex mutex; // Guards the pool, and all below.
    std::condition_variable changed;
    int busy = 0;
    std::exception_ptr failure;
};

} // namespace mlclique
