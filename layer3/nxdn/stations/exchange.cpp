#include "layer3/nxdn/stations/exchange.hpp"

namespace dibit::layer3::nxdn {

using enum Terminal::Progress;

Exchange::Exchange(Handset& handset, std::vector<Message> request)
    : handset_(&handset),
      request_(std::move(request)),
      ticket_(handset.terminal.request(request_)) {}

bool Exchange::is_answered_by(const Message& message) const {
  return message.kind() == answer_kind(request().kind()) &&
         message["destination"] == handset_->settings.unit;
}

bool Exchange::repeat() {
  if (repeats_++ >= handset_->settings.timers.repeats) return false;
  *ticket_ = cancelled;
  ticket_ = handset_->terminal.request(request_);
  deadline_.reset();
  held_ = false;
  return true;
}

void Exchange::hold(Duration length) {
  if (held_) return;
  *ticket_ = cancelled;
  deadline_ = handset_->now + length;
  held_ = true;
}

bool Exchange::advance() {
  if (*ticket_ == pending) return true;
  if (*ticket_ == failed) {
    handset_->shown.access_failed = true;
    return false;
  }
  if (!deadline_) deadline_ = handset_->now + handset_->settings.timers.answer_wait;
  return handset_->now < *deadline_ || (!held_ && repeat());
}

}  // namespace dibit::layer3::nxdn
