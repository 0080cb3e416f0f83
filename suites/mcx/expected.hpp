#pragma once

#include "base/field_rules.hpp"
#include "wireline/mcx/server/context.hpp"

namespace dibit::suites::mcx {

using wireline::mcx::Event;

/// Something that the client is to do: its kind, and the facts that matter.
class Expected {
 public:
  explicit Expected(std::string kind) : kind_(std::move(kind)) {}

  /// Means only those whose list `fact` holds `item`. Others of the kind are passed over.
  Expected which(std::string fact, std::string item) const;

  Expected is(std::string fact, std::string value) const;
  Expected is_one_of(std::string fact, const std::vector<std::string>& values) const;
  /// As SIP compares URIs (RFC 3261 19.1.4).
  Expected is_uri(std::string fact, std::string uri) const;
  Expected is_given(std::string fact) const;
  Expected is_absent(std::string fact) const { return is(std::move(fact), ""); }
  /// These hold also if the fact is absent.
  Expected is_at_most(std::string fact, std::uint64_t highest) const;
  Expected is_within(std::string fact, const std::vector<std::string>& items) const;
  /// Of a list that commas or spaces separate.
  Expected holds(std::string fact, std::string item) const;
  Expected lacks(std::string fact, std::string item) const;
  /// The last rule hangs on this profile key, or on this unconfirmed fact.
  Expected assuming(std::string_view doubt) const;

  /// "document request (org.3gpp.mcptt.ue-config)".
  std::string name() const {
    return item_.empty() ? kind_ : kind_ + " (" + item_.substr(0, 100) + ")";
  }
  /// A refused or unreadable message may have been what is meant, too.
  bool means(const Event& event) const;
  /// Of those, the ones that could be read far enough to tell.
  bool surely_means(const Event& event) const;
  std::vector<Comparison> compare(const Event& event) const;
  /// What a mismatch hangs on. Nothing if some rule that is beyond doubt is broken.
  std::vector<std::string> doubts(const Event& event) const;

 private:
  struct Rule {
    std::string fact;
    std::string wanted;
    std::function<bool(const std::string&)> accepts;
    std::string doubt;
  };
  Expected with(Rule rule) const;

  std::string kind_;
  std::string selecting_fact_;
  std::string item_;
  std::vector<Rule> rules_;
};

/// The items of a list that commas or spaces separate.
std::vector<std::string> items_of(std::string list);

}  // namespace dibit::suites::mcx
