#include "core/operator_port.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dibit::core {

Request Request::parse(std::string_view line) {
  std::vector<std::string> words = split(trim(line.substr(0, line.find('#'))), ' ');
  std::erase(words, "");
  if (words.size() < 2 || (words[0] != "do" && words[0] != "ask" && words[0] != "read")) {
    throw InputError(
        "a request is 'do NAME KEY=VALUE...' or 'ask NAME KEY=VALUE...' or 'read NAME'");
  }
  const Type asking = words[0] == "ask" ? Type::question : Type::number;
  Request request(words[0] == "do" ? Type::action : asking, words[1], "");
  for (const std::string& word : std::span(words).subspan(2)) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) throw InputError("an argument is KEY=VALUE");
    request.arguments_.emplace_back(word.substr(0, equals), word.substr(equals + 1));
  }
  return request;
}

Request Request::with(std::string key, std::string value) const {
  Request longer = *this;
  longer.arguments_.emplace_back(std::move(key), std::move(value));
  return longer;
}

std::string Request::text(std::string_view key) const {
  for (const auto& [known, value] : arguments_) {
    if (known == key) return value;
  }
  return {};
}

int Request::number(std::string_view key, int fallback) const {
  const std::string digits = text(key);
  std::from_chars(digits.data(), digits.data() + digits.size(), fallback);
  return fallback;
}

std::string Request::line() const {
  std::string out = (type_ == Type::question ? "ask "
                     : type_ == Type::number ? "read "
                                             : "do ") +
                    name_;
  for (const auto& [key, value] : arguments_) out.append(" ").append(key).append("=").append(value);
  return out;
}

std::optional<double> Answer::number() const {
  std::string_view text = trim(remark);
  if (text.ends_with('%')) text = trim(text.substr(0, text.size() - 1));
  std::string digits(text);
  std::ranges::replace(digits, ',', '.');
  const std::optional parsed = dibit::number_in<double>(digits);
  return value == Value::yes && parsed && std::isfinite(*parsed) ? parsed : std::nullopt;
}

}  // namespace dibit::core
