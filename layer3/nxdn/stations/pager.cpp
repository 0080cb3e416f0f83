#include "layer3/nxdn/stations/pager.hpp"

#include <algorithm>

namespace dibit::layer3::nxdn {

void Pager::page(const Message& request, std::vector<Message> page) {
  cancel_from(request["source"]);
  pages_.push_back({request, std::move(page), network_->now});
  advance();
}

void Pager::cancel_from(int caller) {
  std::erase_if(pages_, [&](const Page& page) { return page.request["source"] == caller; });
}

std::optional<Message> Pager::take_answered(const Message& answer) {
  const auto found = std::ranges::find_if(pages_, [&](const Page& page) {
    return answer.kind() == answer_kind(page.messages.front().kind()) &&
           answer["source"] == page.request["destination"] &&
           answer["destination"] == page.request["source"];
  });
  if (found == pages_.end()) return std::nullopt;
  Message request = std::move(found->request);
  pages_.erase(found);
  return request;
}

void Pager::advance() {
  const ControllerSettings& settings = network_->settings;
  for (Page& page : pages_) {
    if (network_->now < page.next_try) continue;
    // The wait starts once the last frame of a long page is out, in paging frames only.
    page.next_try = network_->now + settings.habits.reaction + settings.page_wait +
                    2 * std::ssize(page.messages) * frame_period(settings.rate);
    if (page.tries++ < settings.page_tries) {
      network_->send_on(page.messages);
    } else {
      network_->send_to(page.request["source"],
                        {Network::answer_to(page.request, cause::no_answer)});
    }
  }
  std::erase_if(pages_, [&](const Page& page) { return page.tries > settings.page_tries; });
}

}  // namespace dibit::layer3::nxdn
