#include "wireline/xml/document.hpp"

#include <fmt/core.h>
#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <libxml/tree.h>

#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dibit::wireline::xml {
namespace {

constexpr std::string_view white_space = " \t\r\n";
constexpr std::string_view language_attribute = "xml:lang";

/// libxml2 wants its strings terminated.
class Chars {
 public:
  explicit Chars(std::string_view text) : text_(text) {}
  operator const xmlChar*() const { return reinterpret_cast<const xmlChar*>(text_.c_str()); }
  const xmlChar* or_null() const {
    return text_.empty() ? nullptr : static_cast<const xmlChar*>(*this);
  }

 private:
  std::string text_;
};

std::string_view view(const xmlChar* text) {
  return text ? reinterpret_cast<const char*>(text) : "";
}

std::string take_trimmed(xmlChar* owned) {
  std::string text(trim(view(owned)));
  xmlFree(owned);
  return text;
}

std::string representable(std::string_view text) {
  std::string result;
  for (;;) {
    const auto end = text.find_first_of(white_space);
    result += printable(text.substr(0, end));
    if (end == std::string_view::npos) return result;
    result += text[end];
    text.remove_prefix(end + 1);
  }
}

void start_library() { [[maybe_unused]] static const bool started = (xmlInitParser(), true); }

void put_in_namespace(xmlNode* node, const Name& name) {
  if (name.space.empty()) {
    const xmlNs* inherited = xmlSearchNs(node->doc, node, nullptr);
    if (inherited && !view(inherited->href).empty()) xmlNewNs(node, Chars(""), nullptr);
    xmlSetNs(node, nullptr);
    return;
  }
  xmlNs* known = xmlSearchNsByHref(node->doc, node, Chars(name.space));
  xmlSetNs(node, known ? known : xmlNewNs(node, Chars(name.space), Chars(name.prefix).or_null()));
}

void collect(Element from, const Name& wanted, std::vector<Element>& found) {
  for (const Element child : from.children()) {
    if (child.is(wanted)) found.push_back(child);
    collect(child, wanted, found);
  }
}

void keep_first_refusal(void* context, std::string cause) {
  auto& refusal = *static_cast<std::string*>(static_cast<xmlParserCtxt*>(context)->_private);
  if (refusal.empty()) refusal = std::move(cause);
}

void refuse(void* context, std::string cause) {
  keep_first_refusal(context, std::move(cause));
  xmlStopParser(static_cast<xmlParserCtxt*>(context));
}

void on_document_type(void* context, const xmlChar*, const xmlChar*, const xmlChar*) {
  refuse(context, "the XML has a document type declaration, and entities are never loaded");
}

void on_element(void* context, const xmlChar* local, const xmlChar* prefix, const xmlChar* uri,
                int namespace_count, const xmlChar** namespaces, int attribute_count, int defaulted,
                const xmlChar** attributes) {
  if (static_cast<xmlParserCtxt*>(context)->nodeNr >= max_depth) {
    return refuse(context, fmt::format("the XML is nested more than {} deep", max_depth));
  }
  xmlSAX2StartElementNs(context, local, prefix, uri, namespace_count, namespaces, attribute_count,
                        defaulted, attributes);
}

void on_error(void* context, xmlError* error) {
  // A namespace's name is only ever compared, so it need not be a valid URI.
  if (error->level < XML_ERR_ERROR || error->code == XML_WAR_NS_URI) return;
  // A bad xml:id is a matter of validity.
  if (error->domain == XML_FROM_DTD || error->domain == XML_FROM_VALID) return;
  const std::string_view message = trim(error->message ? error->message : "");
  keep_first_refusal(context, fmt::format("the XML is not well formed at line {}: {}", error->line,
                                          printable(message.substr(0, 200))));
}

/// libxml2 takes time by the square of an element's attributes, before any callback can stop it.
void refuse_crowded_tags(std::string_view text) {
  int attributes = 0;
  char quote = 0;
  bool in_tag = false;
  for (const char c : text) {
    if (c == '<') {
      attributes = quote = 0;
      in_tag = true;
    } else if (quote) {
      if (c == quote) quote = 0;
    } else if (in_tag && (c == '>' || c == '!')) {
      in_tag = false;
    } else if (in_tag && (c == '"' || c == '\'')) {
      quote = c;
      if (++attributes <= max_attributes) continue;
      throw Malformed(fmt::format("an XML element has more than {} attributes", max_attributes));
    }
  }
}

}  // namespace

std::string_view Element::name() const { return node_ ? view(node_->name) : ""; }

std::string_view Element::space() const { return node_ && node_->ns ? view(node_->ns->href) : ""; }

bool Element::is(const Name& wanted) const {
  return node_ && name() == wanted.local && space() == wanted.space;
}

Element Element::parent() const {
  const bool has_one = node_ && node_->parent && node_->parent->type == XML_ELEMENT_NODE;
  return Element(has_one ? node_->parent : nullptr);
}

std::vector<Element> Element::children() const {
  std::vector<Element> found;
  for (xmlNode* node = xmlFirstElementChild(node_); node; node = xmlNextElementSibling(node)) {
    found.emplace_back(node);
  }
  return found;
}

std::vector<Element> Element::children(const Name& wanted) const {
  std::vector<Element> found = children();
  std::erase_if(found, [&](Element element) { return !element.is(wanted); });
  return found;
}

Element Element::child(const Name& wanted) const {
  const std::vector<Element> found = children(wanted);
  return found.empty() ? Element() : found.front();
}

Element Element::required(const Name& wanted) const {
  if (const Element found = child(wanted)) return found;
  throw Malformed(fmt::format("<{}> has no <{}> of {}", name(), wanted.local,
                              wanted.space.empty() ? "no namespace" : wanted.space));
}

std::vector<Element> Element::descendants(const Name& wanted) const {
  std::vector<Element> found;
  collect(*this, wanted, found);
  return found;
}

std::string Element::text() const { return node_ ? take_trimmed(xmlNodeGetContent(node_)) : ""; }

std::optional<std::string> Element::attribute(std::string_view attribute_name) const {
  xmlChar* value = attribute_name == language_attribute
                       ? xmlGetNsProp(node_, Chars("lang"), XML_XML_NAMESPACE)
                       : xmlGetNoNsProp(node_, Chars(attribute_name));
  if (!value) return std::nullopt;
  return take_trimmed(value);
}

Element Element::add(const Name& child_name, std::string_view content) const {
  xmlNode* node =
      xmlAddChild(node_, xmlNewDocNode(node_->doc, nullptr, Chars(child_name.local), nullptr));
  put_in_namespace(node, child_name);
  return Element(node).set_text(content);
}

Element Element::set(std::string_view attribute_name, std::string_view value) const {
  xmlSetProp(node_, Chars(attribute_name), Chars(representable(value)));
  return *this;
}

Element Element::set_text(std::string_view content) const {
  xmlNodeSetContent(node_, nullptr);
  if (!content.empty()) xmlNodeAddContent(node_, Chars(representable(content)));
  return *this;
}

Element Element::declare(const Namespace& declared) const {
  xmlNewNs(node_, Chars(declared.uri), Chars(declared.prefix).or_null());
  return *this;
}

void Element::remove() const {
  xmlUnlinkNode(node_);
  xmlFreeNode(node_);
}

void Document::Free::operator()(_xmlDoc* document) const { xmlFreeDoc(document); }

Document::Document(const Name& root_name) {
  start_library();
  document_.reset(xmlNewDoc(Chars("1.0")));
  xmlNode* node = xmlNewDocNode(raw(), nullptr, Chars(root_name.local), nullptr);
  xmlDocSetRootElement(raw(), node);
  put_in_namespace(node, root_name);
}

Document Document::parse(std::string_view text) {
  if (text.size() > max_bytes) {
    throw Malformed(
        fmt::format("the XML has {} bytes, and the limit is {}", text.size(), max_bytes));
  }
  if (trim(text).empty()) throw Malformed("the XML is empty");
  refuse_crowded_tags(text);

  start_library();
  const std::unique_ptr<xmlParserCtxt, decltype(&xmlFreeParserCtxt)> parser(xmlNewParserCtxt(),
                                                                            xmlFreeParserCtxt);
  std::string refusal;
  parser->_private = &refusal;
  parser->sax->internalSubset = on_document_type;
  parser->sax->startElementNs = on_element;
  parser->sax->serror = on_error;
  // Errors of character encoding bypass the parser's handler, and would go to standard error.
  xmlSetStructuredErrorFunc(parser.get(), on_error);
  Document document(xmlCtxtReadMemory(parser.get(), text.data(), static_cast<int>(text.size()),
                                      nullptr, nullptr, XML_PARSE_NONET));
  xmlSetStructuredErrorFunc(nullptr, nullptr);
  if (!refusal.empty()) throw Malformed(refusal);
  if (!document.root()) throw Malformed("the XML is not well formed");
  // libxml2 takes a NUL for the end of its input.
  if (xmlByteConsumed(parser.get()) < std::ssize(text)) throw Malformed("a NUL follows the XML");
  return document;
}

Element Document::root() const { return Element(xmlDocGetRootElement(raw())); }

std::string Document::text(Layout layout) const {
  xmlChar* bytes = nullptr;
  int size = 0;
  xmlDocDumpFormatMemoryEnc(raw(), &bytes, &size, "UTF-8", layout == Layout::indented);
  std::string result(view(bytes));
  xmlFree(bytes);
  return result;
}

std::vector<std::string> words(std::string_view text) {
  std::vector<std::string> found;
  for (text = trim(text); !text.empty(); text = trim(text.substr(found.back().size()))) {
    found.emplace_back(text.substr(0, text.find_first_of(white_space)));
  }
  return found;
}

double number(std::string_view text, std::string_view what) {
  std::string_view digits = trim(text);
  if (digits.starts_with('+') && !digits.starts_with("+-")) digits.remove_prefix(1);
  const std::optional value = number_in<double>(digits);
  if (value && std::isfinite(*value)) return *value;
  throw Malformed(fmt::format("{} is '{}', not a number", what, printable(text.substr(0, 40))));
}

bool boolean(std::string_view text, std::string_view what) {
  const std::string_view word = trim(text);
  if (word == "true" || word == "1") return true;
  if (word == "false" || word == "0") return false;
  throw Malformed(
      fmt::format("{} is '{}', not true or false", what, printable(text.substr(0, 40))));
}

}  // namespace dibit::wireline::xml
