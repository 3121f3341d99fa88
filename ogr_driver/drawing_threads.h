// NUM_THREADS: draws the next source features on other threads, while the reader takes the marks of earlier
// ones. Marks, warnings and failures reach the reader in the order that one thread would give them.
//
// The threads run the core only. When the core asks its host for obstacles or rasters, the reader's thread
// answers during one of its own calls, so no dataset is ever used behind the caller's back.
#ifndef FRACTMAP_OGR_DRAWING_THREADS_H
#define FRACTMAP_OGR_DRAWING_THREADS_H

#include "mark_buffer.h"
#include "mark_source.h"
#include "nearby_features.h"

#include <atomic>
#include <condition_variable>
#include <list>
#include <mutex>
#include <thread>

namespace fractmap
{

// What the options ask for, or else GDAL_NUM_THREADS.
int countThreads(const fm_options *options);

class DrawingThreads
{
  public:
    DrawingThreads(MarkSource &from, int count);
    ~DrawingThreads() { stop(); }
    DrawingThreads(const DrawingThreads &) = delete;
    DrawingThreads &operator=(const DrawingThreads &) = delete;

    // Threads run only between these two. Their cursors are kept for the next read.
    void start(FeaturePass pass);
    void stop() noexcept;

    // Moves on to the next source feature, once the last has given all its marks. NULL at the end.
    SharedFeature nextFeature();

    // NULL after the feature's last.
    const fm_styled_mark *nextMark();

  private:
    // Some marks of one feature, and the warnings that came up as they were drawn.
    struct Chunk {
        MarkBuffer marks;
        std::vector<std::string> warnings;
    };
    struct Job {
        FeatureInHand inHand;
        bool wasPrepared = false, done = false;
        std::deque<Chunk> chunks;
        std::exception_ptr failure; // comes after the chunks
    };
    struct Worker {
        DrawingThreads *owner;
        Cursor cursor = {};
        Chunk chunk = {};
        bool lostWarning = false;
        std::thread thread = {};
    };
    // A call of the host that a worker is waiting for.
    struct Question {
        std::function<fm_status()> ask;
        std::optional<fm_status> answer;
    };

    // On the reader's thread.
    void addJobs();
    void addWorker();
    void answerQuestions(std::unique_lock<std::mutex> &lock);
    void awaitChunk(const Job &job, std::unique_lock<std::mutex> &lock);
    bool takeChunk();

    // On a worker's.
    bool mayTakeJob() const;
    void work(Worker &worker);
    void draw(Worker &worker, Job &job);
    void handOver(Worker &worker, Job &job);
    fm_cursor_host hostFor(Worker &worker) const;
    fm_status ask(std::function<fm_status()> call);
    template <auto member, typename... Arguments> static fm_status relay(void *user, Arguments... arguments);

    MarkSource &marks;
    const size_t mostWorkers, fieldCount;
    std::list<Worker> workers;
    size_t running = 0; // the first so many have a thread
    std::optional<fm_box> window;
    FeaturePass features;   // empty after the last
    size_t sourceBytes = 0; // of the jobs' geometry
    Chunk reading;
    bool begun = false; // the first job is the reader's current feature

    std::mutex mutex; // guards what follows, and each job's chunks and ending
    std::condition_variable readerWakes, jobAdded, workerWakes;
    std::deque<Job> jobs;
    size_t jobsTaken = 0, jobsInHand = 0, bufferedBytes = 0;
    bool readerIsIdle = false;
    std::vector<MarkBuffer>
        spareBuffers; // that have been read, and are used again while their memory is warm
    std::vector<Question *> questions;
    std::atomic<bool> asked = false, stopping = false;
};

} // namespace fractmap

#endif
