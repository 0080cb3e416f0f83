#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

namespace dibit::core {

namespace detail {

template <class Value>
struct Outcome {
  std::optional<Value> value;
  void return_value(Value result) { value.emplace(std::move(result)); }
};

template <>
struct Outcome<void> {
  void return_void() {}
};

}  // namespace detail

/// A test case, or a part of one. It starts when it is awaited, and an exception that ends it is
/// thrown on into whoever awaits it.
template <class Value = void>
class [[nodiscard]] Task {
 public:
  struct promise_type : detail::Outcome<Value> {
    struct ResumeCaller : std::suspend_always {
      std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> done) noexcept {
        return done.promise().caller;
      }
    };

    Task get_return_object() {
      return Task(std::coroutine_handle<promise_type>::from_promise(*this));
    }
    std::suspend_always initial_suspend() noexcept { return {}; }
    ResumeCaller final_suspend() noexcept { return {}; }
    void unhandled_exception() { error = std::current_exception(); }

    std::coroutine_handle<> caller = std::noop_coroutine();
    std::exception_ptr error;
  };

  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Task& operator=(Task&&) = delete;
  ~Task() {
    if (handle_) handle_.destroy();
  }

  bool await_ready() const noexcept { return handle_.done(); }
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> caller) noexcept {
    handle_.promise().caller = caller;
    return handle_;
  }
  Value await_resume() {
    if (handle_.promise().error) std::rethrow_exception(handle_.promise().error);
    if constexpr (!std::is_void_v<Value>) return std::move(*handle_.promise().value);
  }

  /// For the outermost task, which nothing awaits.
  void start() { handle_.resume(); }

 private:
  explicit Task(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

  std::coroutine_handle<promise_type> handle_;
};

/// A parameter that refuses temporaries. g++ 12 destroys some temporaries twice when they stand
/// inside a co_await, so what a step sends or expects is named on a line of its own first.
template <class Value>
class Named {
 public:
  Named(const Value& value) : value_(&value) {}
  Named(const Value&&) = delete;

  const Value& operator*() const { return *value_; }
  const Value* operator->() const { return value_; }

 private:
  const Value* value_;
};

}  // namespace dibit::core
