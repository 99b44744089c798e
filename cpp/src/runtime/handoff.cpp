#include "runtime/handoff.hpp"

#include <omp.h>
#include <pthread.h>
#ifndef _WIN32
#include <dlfcn.h>
#endif

#include <algorithm>
#include <condition_variable>
#include <csignal>
#include <exception>
#include <list>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <utility>
#include <vector>

#include "runtime/affinity.hpp"
#include "runtime/float_environment.hpp"
#include "runtime/no_cancel.hpp"

namespace scaling_regions::detail {

namespace {

constexpr std::chrono::milliseconds linger_time{2};  // bridges the gaps in a loop of calls

/// The thread blocks the signals sent to the host, and so do the threads that it starts.
bool start_thread(pthread_t& thread, void* (*run)(void*), void* argument) {
#ifdef _WIN32
    return pthread_create(&thread, nullptr, run, argument) == 0;
#else
    sigset_t blocked;
    sigset_t saved;
    sigfillset(&blocked);
    for (const int own : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGPROF}) sigdelset(&blocked, own);
    pthread_sigmask(SIG_BLOCK, &blocked, &saved);
    const bool started = pthread_create(&thread, nullptr, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &saved, nullptr);
    return started;
#endif
}

/// How many of `wanted` more threads the system grants. OpenMP ends the process if one is refused.
int threads_granted(int wanted) {
    // The first pthread_exit loads a library, which libgomp's threads could not do during dlclose.
    const auto leave = [](void* gate) -> void* {
        std::unique_lock(*static_cast<std::mutex*>(gate)).unlock();
        pthread_exit(nullptr);
        return nullptr;
    };
    std::vector<pthread_t> threads(wanted);
    std::mutex gate;
    int granted = 0;
    gate.lock();
    while (granted < wanted && start_thread(threads[granted], leave, &gate)) ++granted;
    gate.unlock();
    for (int i = 0; i < granted; ++i) pthread_join(threads[i], nullptr);
    return granted;
}

/// Thread 0 of its own regions. It sleeps between jobs.
class PrimaryThread {
public:
    ~PrimaryThread() {
        if (!started_) return;
        const NoCancel no_cancel;
        change([this] { closing_ = true; });
        pthread_join(thread_, nullptr);
    }

    bool start(int threads, const std::function<void()>& job) {
        started_ = started_ || start_thread(thread_, serve, this);
        if (!started_) return false;
        threads_ = threads;
        cpus_ = Affinity();
        change([&] { job_ = &job; });
        return true;
    }

    bool ends_by(Clock::time_point deadline) {
        return wait_until(deadline, [this] { return job_ == nullptr; });
    }

    std::exception_ptr take_failure() { return std::exchange(failure_, nullptr); }

private:
    static void* serve(void* argument) {
        auto& self = *static_cast<PrimaryThread*>(argument);
        for (int pool = 1; self.await_job();) {
            if (self.threads_ > pool) pool += threads_granted(self.threads_ - pool);
            pool = std::min(pool, self.threads_);
            self.run_region(pool);
        }
#if __GNUC__ >= 9
        // Joins this thread's pool, before dlclose can unmap libgomp.
        omp_pause_resource_all(omp_pause_soft);
#endif
        return nullptr;
    }

    /// A region's barriers wait for every thread, which on a busy machine takes a time slice. So
    /// it stays open for a job that follows soon, and a late thread merely finds no task.
    void run_region(int pool) {
        const int threads = threads_;
        const Affinity cpus = cpus_;
#pragma omp parallel num_threads(pool)
        {
            if (omp_get_proc_bind() == omp_proc_bind_false) cpus.apply();
            for (bool more = omp_get_thread_num() == 0; more;) {
                try {
                    const FloatEnvironment standard;
                    (*job_)();
                } catch (...) {
                    failure_ = std::current_exception();
                }
                change([this] { job_ = nullptr; });
                more = wait_until(Clock::now() + linger_time, [this] { return job_ != nullptr; }) &&
                       threads_ == threads && cpus_ == cpus;
            }
        }
    }

    bool await_job() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return job_ != nullptr || closing_; });
        return !closing_;
    }

    template <class Holds>
    bool wait_until(Clock::time_point deadline, Holds holds) {
        const NoCancel no_cancel;
        std::unique_lock lock(mutex_);
        return changed_.wait_until(lock, deadline, holds);
    }

    template <class Change>
    void change(Change make) {
        {
            const std::scoped_lock lock(mutex_);
            make();
        }
        changed_.notify_all();
    }

    pthread_t thread_{};
    bool started_ = false;
    bool closing_ = false;
    const std::function<void()>* job_ = nullptr;
    int threads_ = 0;  // that the job asks for
    Affinity cpus_;    // of its caller
    std::exception_ptr failure_;
    std::mutex mutex_;
    std::condition_variable changed_;
};

/// One for each process. It is never destroyed, since a call may outlast `exit`.
struct PrimaryThreads {
    std::mutex mutex;
    std::list<PrimaryThread> idle, lent;
};

std::atomic<PrimaryThreads*> primary_threads{nullptr};

// Windows has no fork, and there a thread cannot end while a library is being unloaded.
#ifndef _WIN32
const struct ProcessHooks {
    // A child has neither the threads nor a lock that it can trust.
    ProcessHooks() noexcept {
        pthread_atfork(nullptr, nullptr, [] { primary_threads = nullptr; });
#ifdef KMP_VERSION_MAJOR
        // LLVM's libomp outlives dlclose, and corrupts its heap if it goes on without a thread that
        // made tasks. So this library stays loaded too.
        if (Dl_info own{}; dladdr(&primary_threads, &own) != 0)
            dlopen(own.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
#endif
    }
    ~ProcessHooks() {
        if (PrimaryThreads* all = primary_threads) {
            const std::scoped_lock lock(all->mutex);
            all->idle.clear();
        }
    }
} process_hooks;
#endif

/// Lends an idle thread. Its destructor does the waiting, since `catch (...)` would also catch a
/// pthread_exit in the host's callback.
class BorrowedThread {
public:
    explicit BorrowedThread(std::atomic<bool>& stop) : stop_(stop) {
        if (all_ == nullptr) {
            auto fresh = std::make_unique<PrimaryThreads>();
            if (primary_threads.compare_exchange_strong(all_, fresh.get())) all_ = fresh.release();
        }
        const std::scoped_lock lock(all_->mutex);
        if (all_->idle.empty()) all_->idle.emplace_back();
        thread = all_->idle.begin();
        all_->lent.splice(all_->lent.end(), all_->idle, thread);
    }

    ~BorrowedThread() {
        if (forked()) return;
        if (!thread->ends_by(Clock::now())) stop_ = true;
        while (!thread->ends_by(Clock::now() + linger_time)) {
        }
        thread->take_failure();
        const std::scoped_lock lock(all_->mutex);
        all_->idle.splice(all_->idle.begin(), all_->lent, thread);
    }

    [[nodiscard]] bool forked() const { return all_ != primary_threads; }

    std::list<PrimaryThread>::iterator thread;

private:
    PrimaryThreads* all_ = primary_threads;
    std::atomic<bool>& stop_;
};

}  // namespace

bool hand_off(int threads, const std::function<void()>& job,
              const std::function<Clock::time_point()>& poll, std::atomic<bool>& stop) {
    Clock::time_point due = poll();
    const BorrowedThread borrowed(stop);
    if (!borrowed.thread->start(threads, job)) return false;
    while (!borrowed.thread->ends_by(due)) {
        due = poll();
        if (borrowed.forked()) {
            throw std::runtime_error(
                "the progress callback forked, and a child cannot finish its parent's threaded "
                "call: call again in the child");
        }
    }
    if (const auto failure = borrowed.thread->take_failure()) std::rethrow_exception(failure);
    return true;
}

}  // namespace scaling_regions::detail
