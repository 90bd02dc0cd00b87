#include "mpi_cluster.hpp"

#define OMPI_SKIP_MPICXX
#include <mpi.h>

#include <chrono>
#include <future>
#include <optional>
#include <stdexcept>
#include <thread>

#include "balfem/verify/formats/documents.hpp"

namespace balfem::cli {
namespace {

/// A follower sends `ready`, or the outcome of its row, and gets `row` or `stop`; `gone` is its
/// last word.
enum Tag { ready, result, bad_input, failure, gone, row, stop };

struct Message {
  int rank;
  int tag;
  std::string text;
};

/// A row travels as its line of a journal.
using Work = std::function<std::string(std::size_t)>;
using Collect = std::function<void(std::size_t, const std::string&)>;

constexpr auto patience = std::chrono::microseconds(300);

void send(int rank, Tag tag, const std::string& text = {}) {
  MPI_Send(text.data(), static_cast<int>(text.size()), MPI_CHAR, rank, tag, MPI_COMM_WORLD);
}

std::optional<Message> poll() {
  int waiting = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &waiting, &status);
  if (waiting == 0) return std::nullopt;
  int size = 0;
  MPI_Get_count(&status, MPI_CHAR, &size);
  Message message{status.MPI_SOURCE, status.MPI_TAG,
                  std::string(static_cast<std::size_t>(size), ' ')};
  MPI_Recv(message.text.data(), size, MPI_CHAR, message.rank, message.tag, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

/// MPI's own blocking receive spins on a core that the rows need.
Message receive() {
  while (true) {
    if (auto message = poll()) return *message;
    std::this_thread::sleep_for(patience);
  }
}

std::pair<Tag, std::string> attempt(const Work& work, std::size_t index) {
  try {
    return {result, work(index)};
  } catch (const InputError& error) {
    return {bad_input, error.subject() + '\n' + error.what()};
  } catch (const std::exception& error) {
    return {failure, error.what()};
  }
}

class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    if (provided < MPI_THREAD_FUNNELED) {
      MPI_Finalize();
      throw InputError(
          "this MPI does not allow threads beside it (MPI_THREAD_FUNNELED); use another, or run "
          "without a launcher");
    }
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &present_);
  }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;

  ~MpiCluster() override {
    if (!is_leader()) send(0, gone);
    while (is_leader() && present_ > 1) {
      const Message message = receive();
      if (message.tag == gone) {
        --present_;
      } else {
        send(message.rank, stop);
      }
    }
    MPI_Finalize();
  }

  [[nodiscard]] bool is_leader() const override { return rank_ == 0; }

  void measure(const StudyPlan& plan, const std::vector<std::size_t>& rows,
               const RunControl& control, const StudyPlan::Collect& collect) override {
    const Work work = [&](std::size_t index) {
      std::string line;
      plan.measure({index}, {.threads = control.threads},
                   [&](std::size_t /*row*/, const Measurement& measured) {
                     line = formats::dump(formats::to_json(measured));
                   });
      return line;
    };
    std::size_t done = 0;
    const Collect take = [&](std::size_t index, const std::string& line) {
      collect(index, formats::measurement_from_json(formats::parse_json(line)));
      if (control.progress) control.progress("rows", ++done, rows.size());
    };
    if (is_leader()) return lead(rows, work, take);
    send(0, ready);
    for (Message order = receive(); order.tag == row; order = receive()) {
      const auto [tag, text] = attempt(work, std::stoul(order.text));
      send(0, tag, text);
    }
  }

 private:
  /// The leader takes rows too, on a second thread, so that it can answer at once.
  void lead(const std::vector<std::size_t>& indices, const Work& work, const Collect& collect) {
    std::vector<std::size_t> assigned(static_cast<std::size_t>(present_));
    std::future<std::pair<Tag, std::string>> own;
    std::size_t started = 0;
    for (std::size_t finished = 0; finished < indices.size();) {
      if (!own.valid() && started < indices.size())
        own = std::async(std::launch::async, attempt, std::cref(work),
                         assigned[0] = indices[started++]);
      std::optional<Message> message = poll();
      if (!message && own.valid() && own.wait_for(patience) == std::future_status::ready) {
        auto [tag, text] = own.get();
        message = Message{0, tag, std::move(text)};
      }
      if (!message && !own.valid()) std::this_thread::sleep_for(patience);
      if (message && message->tag == gone) --present_;
      if (!message || message->tag == gone) continue;

      std::size_t& index = assigned[static_cast<std::size_t>(message->rank)];
      const std::size_t done = index;
      const bool more = started < indices.size() && message->tag <= result;
      if (message->rank != 0)
        send(message->rank, more ? row : stop,
             more ? std::to_string(index = indices[started++]) : "");
      if (message->tag == bad_input) {
        const std::size_t end = message->text.find('\n');
        throw InputError(message->text.substr(end + 1), message->text.substr(0, end));
      }
      if (message->tag == failure) throw std::runtime_error(message->text);
      if (message->tag != result) continue;
      collect(done, message->text);
      ++finished;
    }
  }

  int rank_ = 0;
  int present_ = 1;
};

}  // namespace

std::unique_ptr<Cluster> join_mpi_cluster() { return std::make_unique<MpiCluster>(); }

}  // namespace balfem::cli
