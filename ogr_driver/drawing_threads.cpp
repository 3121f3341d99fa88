#include "drawing_threads.h"

#include <cpl_multiproc.h>

#include <algorithm>
#include <utility>

namespace fractmap
{
namespace
{

constexpr int MOST_THREADS = 64;

// For each thread, so many features and bytes of their geometry are read ahead, and so many bytes of marks
// drawn ahead.
constexpr size_t JOBS_AHEAD = 32, SOURCE_BYTES_AHEAD = 4 << 20, MARK_BYTES_AHEAD = 8 << 20;

// Marks are handed over in chunks of this size. The feature being read may always have a few waiting.
constexpr size_t CHUNK_BYTES = 96 << 10, CHUNKS_OF_CURRENT = 8;

} // namespace

int countThreads(const fm_options *options)
{
    const char *text = fm_options_is_given(options, "NUM_THREADS")
                           ? fm_options_get(options, "NUM_THREADS")
                           : CPLGetConfigOption("GDAL_NUM_THREADS", "1");
    // Like GDAL, take a setting that makes no sense for one thread.
    double count = 1;
    if (EQUAL(text, "ALL_CPUS"))
        count = CPLGetNumCPUs();
    else if (!fm_number_parse(text, &count) || !(count >= 1))
        count = 1;
    return static_cast<int>(std::min<double>(count, MOST_THREADS));
}

DrawingThreads::DrawingThreads(MarkSource &from, int count)
    : marks(from), mostWorkers(count), fieldCount(fm_design_describe(from.sharedDesign())->output_count)
{
}

// ---- The reader's thread ----

void DrawingThreads::start(FeaturePass pass)
{
    stop();
    features = std::move(pass);
    window = marks.window() ? std::optional(*marks.window()) : std::nullopt;
}

void DrawingThreads::stop() noexcept
{
    {
        const std::lock_guard lock(mutex);
        stopping = true;
    }
    jobAdded.notify_all();
    workerWakes.notify_all();
    for (Worker &worker : workers)
        if (worker.thread.joinable())
            worker.thread.join();
    jobs.clear();
    questions.clear();
    features = nullptr;
    spareBuffers.clear();
    reading = {};
    running = jobsTaken = jobsInHand = sourceBytes = bufferedBytes = 0;
    begun = readerIsIdle = asked = stopping = false;
}

void DrawingThreads::addWorker()
{
    if (running == workers.size())
        workers.push_back({this});
    Worker &worker = *std::next(workers.begin(), static_cast<ptrdiff_t>(running));
    try {
        worker.thread = std::thread([this, &worker] { work(worker); });
        running++;
    } catch (const std::system_error &) {
        if (!running)
            throw Failure("no thread can be started: set NUM_THREADS=1");
    }
}

// Jobs are added in runs, so that the workers are seldom woken for small features.
void DrawingThreads::addJobs()
{
    const auto hasRoom = [this](size_t share) {
        return jobs.size() < mostWorkers || (jobs.size() < mostWorkers * JOBS_AHEAD / share &&
                                             sourceBytes < mostWorkers * SOURCE_BYTES_AHEAD / share);
    };
    if (!features || !hasRoom(2))
        return;
    while (features && hasRoom(1)) {
        Job job;
        try {
            if ((job.inHand.feature = features()))
                marks.lookUp(job.inHand);
        } catch (const std::exception &) {
            job.failure = std::current_exception();
        }
        if (!job.inHand.feature || job.failure)
            features = nullptr;
        if (!job.inHand.feature && !job.failure)
            break;
        job.inHand.fid = job.inHand.feature ? job.inHand.feature->GetFID() : OGRNullFID;
        job.wasPrepared = job.inHand.prepared != nullptr;
        sourceBytes += job.inHand.wkb.size();
        const std::lock_guard lock(mutex);
        jobs.push_back(std::move(job));
    }
    jobAdded.notify_all();
    for (size_t tried = running; tried < std::min(mostWorkers, jobs.size()); tried++)
        addWorker();
}

SharedFeature DrawingThreads::nextFeature()
{
    if (std::exchange(begun, false)) {
        const Job &last = jobs.front();
        if (!last.wasPrepared)
            marks.keep(last.inHand);
        sourceBytes -= last.inHand.wkb.size();
        const std::lock_guard lock(mutex);
        jobs.pop_front();
        jobsTaken--;
        workerWakes.notify_all();
    }
    addJobs();
    if (jobs.empty())
        return nullptr;
    begun = true;
    // Only a failure to read the source makes a job without a feature, and this throws it.
    if (!jobs.front().inHand.feature)
        takeChunk();
    return jobs.front().inHand.feature;
}

void DrawingThreads::answerQuestions(std::unique_lock<std::mutex> &lock)
{
    while (!questions.empty()) {
        Question *question = questions.front();
        questions.erase(questions.begin());
        lock.unlock();
        const fm_status answer = question->ask();
        lock.lock();
        question->answer = answer;
        workerWakes.notify_all();
    }
    asked = false;
}

void DrawingThreads::awaitChunk(const Job &job, std::unique_lock<std::mutex> &lock)
{
    for (answerQuestions(lock); job.chunks.empty() && !job.done; answerQuestions(lock)) {
        readerIsIdle = true;
        jobAdded.notify_one();
        readerWakes.wait(lock);
        readerIsIdle = false;
    }
}

// Waits for the current feature's next chunk. False if there are no more.
bool DrawingThreads::takeChunk()
{
    Job &job = jobs.front();
    std::unique_lock lock(mutex);
    // The buffer of one huge mark, such as an outline, is not worth keeping.
    if (reading.marks.bytes() && reading.marks.bytes() < 2 * CHUNK_BYTES)
        spareBuffers.push_back(std::move(reading.marks));
    reading = {};
    awaitChunk(job, lock);
    if (job.chunks.empty() && job.failure)
        std::rethrow_exception(job.failure);
    if (job.chunks.empty())
        return false;
    reading = std::move(job.chunks.front());
    job.chunks.pop_front();
    bufferedBytes -= reading.marks.bytes();
    lock.unlock();
    workerWakes.notify_all();
    for (const std::string &warning : reading.warnings)
        marks.replayWarning(job.inHand.fid, warning);
    return true;
}

const fm_styled_mark *DrawingThreads::nextMark()
{
    if (asked.load(std::memory_order_relaxed)) {
        std::unique_lock lock(mutex);
        answerQuestions(lock);
    }
    const fm_styled_mark *mark;
    while (!(mark = reading.marks.next()) && takeChunk()) {
    }
    return mark;
}

// ---- The workers ----

fm_status DrawingThreads::ask(std::function<fm_status()> call)
{
    Question question = {std::move(call), std::nullopt};
    std::unique_lock lock(mutex);
    questions.push_back(&question);
    asked = true;
    readerWakes.notify_one();
    // The reader cannot stop the threads while it answers, so the question outlives its use.
    workerWakes.wait(lock, [&] { return question.answer || stopping; });
    return question.answer.value_or(FM_CANCELLED);
}

// Stands in for one of the host's functions, whose last argument is an fm_error.
template <auto member, typename... Arguments>
fm_status DrawingThreads::relay(void *user, Arguments... arguments)
{
    DrawingThreads &self = *static_cast<Worker *>(user)->owner;
    const fm_cursor_host &host = self.marks.sharedHost();
    fm_error *error = std::get<sizeof...(Arguments) - 1>(std::tuple(arguments...));
    fm_status answer = FM_OK;
    const fm_status asking =
        serve(error, [&] { answer = self.ask([&] { return (host.*member)(host.user, arguments...); }); });
    return asking == FM_OK ? answer : asking;
}

fm_cursor_host DrawingThreads::hostFor(Worker &worker) const
{
    static_assert(sizeof(fm_cursor_host) == 9 * sizeof(void *), "a new function of the host must be relayed");
    const fm_cursor_host &shared = marks.sharedHost();
    fm_cursor_host host = {};
    host.size = sizeof host;
    host.user = &worker;
    host.cancelled = [](void *user) { return static_cast<Worker *>(user)->owner->stopping.load(); };
    host.defer = [](void *user, const void *bytes, size_t size) {
        Worker &self = *static_cast<Worker *>(user);
        self.lostWarning |= serve(nullptr, [&] {
                                self.chunk.warnings.emplace_back(static_cast<const char *>(bytes), size);
                            }) != FM_OK;
    };
    if (shared.surroundings)
        host.surroundings = relay<&fm_cursor_host::surroundings>;
    if (shared.marks)
        host.marks = relay<&fm_cursor_host::marks>;
    host.raster = relay<&fm_cursor_host::raster>;
    host.structure = relay<&fm_cursor_host::structure>;
    return host;
}

// Waits until the reader has room for the worker's chunk.
void DrawingThreads::handOver(Worker &worker, Job &job)
{
    if (std::exchange(worker.lostWarning, false))
        throw std::bad_alloc();
    if (!worker.chunk.marks.bytes() && worker.chunk.warnings.empty())
        return;
    worker.chunk.marks.seal(fieldCount);
    std::unique_lock lock(mutex);
    workerWakes.wait(lock, [&] {
        return stopping || bufferedBytes < mostWorkers * MARK_BYTES_AHEAD ||
               (&job == &jobs.front() && job.chunks.size() < CHUNKS_OF_CURRENT);
    });
    bufferedBytes += job.chunks.emplace_back(std::exchange(worker.chunk, {})).marks.bytes();
    if (!spareBuffers.empty()) {
        worker.chunk.marks = std::move(spareBuffers.back());
        worker.chunk.marks.clear();
        spareBuffers.pop_back();
    }
    if (&job == &jobs.front())
        readerWakes.notify_one();
}

void DrawingThreads::draw(Worker &worker, Job &job)
{
    worker.chunk.marks.clear();
    worker.chunk.warnings.clear();
    if (!worker.cursor) {
        const fm_cursor_host host = hostFor(worker);
        worker.cursor = make<Cursor>(fm_cursor_create, marks.sharedDesign(), &host);
    }
    fm_cursor *cursor = worker.cursor.get();
    fm_error error = {};
    fm_status status = job.wasPrepared ? FM_OK : job.inHand.prepare(cursor, &error);
    if (status == FM_OK)
        status = fm_cursor_begin(cursor, job.inHand.prepared.get(), window ? &*window : nullptr, &error);
    const fm_styled_mark *mark = nullptr;
    while (status == FM_OK && !stopping && (status = fm_cursor_next(cursor, &mark, &error)) == FM_OK &&
           mark) {
        worker.chunk.marks.add(*mark, fieldCount);
        if (worker.chunk.marks.bytes() >= CHUNK_BYTES)
            handOver(worker, job);
    }
    handOver(worker, job);
    if (status != FM_OK)
        throw failureAt(job.inHand.fid, error);
}

// The reader counts as one of the threads. While it is busy, one more worker would only take its processor.
bool DrawingThreads::mayTakeJob() const
{
    return jobsTaken < jobs.size() && (jobsInHand + 1 < mostWorkers || readerIsIdle);
}

void DrawingThreads::work(Worker &worker)
{
    std::unique_lock lock(mutex);
    while (true) {
        jobAdded.wait(lock, [this] { return stopping || mayTakeJob(); });
        if (stopping)
            return;
        Job &job = jobs[jobsTaken++];
        jobsInHand++;
        lock.unlock();
        try {
            if (!job.failure)
                draw(worker, job);
        } catch (const std::exception &) {
            job.failure = std::current_exception();
        }
        lock.lock();
        jobsInHand--;
        job.done = true;
        if (&job == &jobs.front())
            readerWakes.notify_one();
    }
}

} // namespace fractmap
