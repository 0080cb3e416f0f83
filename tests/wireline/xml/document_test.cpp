#include "wireline/xml/document.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

namespace dibit::wireline::xml {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr Namespace outer{"urn:outer"};
constexpr Namespace inner{"urn:inner", "i"};

std::string refusal_of(const std::string& text) {
  try {
    Document::parse(text);
  } catch (const Malformed& error) {
    return error.what();
  }
  return "";
}

std::string nested(int depth) {
  std::string text;
  for (int level = 0; level < depth; ++level) text = "<a>" + text + "</a>";
  return text;
}

TEST(XmlReading, EndsWhereTheTextDoesAndAsksForNoValidIds) {
  using namespace std::string_view_literals;
  EXPECT_THROW(Document::parse("<a/>\0<junk"sv), Malformed);
  EXPECT_TRUE(Document::parse("\xFF\xFE<\0a\0/\0>\0"sv).root());
  EXPECT_TRUE(Document::parse(R"(<a xml:id="1a"/>)").root());
}

TEST(Xml, ReadsByNamespaceWhateverThePrefix) {
  for (const char* text :
       {"<a xmlns='urn:outer'><b/><b xmlns='urn:inner' k=' v '>\n 1<!--c-->2 </b></a>",
        "\xEF\xBB\xBF<p:a xmlns:p='urn:outer' xmlns:q='urn:inner'><q:b "
        "k='v'><![CDATA[12]]></q:b></p:a>"}) {
    const Document document = Document::parse(text);
    EXPECT_TRUE(document.root().is(outer("a")));
    EXPECT_EQ(document.root().required(inner("b")).text(), "12");
    EXPECT_EQ(document.root().child(inner("b")).attribute("k"), "v");
    EXPECT_FALSE(document.root().child(inner("c")).child(inner("d")).attribute("xml:lang"));
    EXPECT_THROW(document.root().required(inner("a")), Malformed);
  }
}

TEST(Xml, ReadsUtf16) {
  EXPECT_EQ(Document::parse(std::string("\xFF\xFE<\0a\0/\0>\0", 10)).root().name(), "a");
}

TEST(Xml, WritesEachNamespaceOnce) {
  const Document document(outer("a"));
  document.root().add(inner("b")).set("xml:lang", "en").add(inner("c"), "<&\x01");
  document.root().add({"", "plain"});
  EXPECT_THAT(document.text(),
              HasSubstr(R"(<a xmlns="urn:outer"><i:b xmlns:i="urn:inner" xml:lang="en">)"
                        R"(<i:c>&lt;&amp;\x01</i:c></i:b><plain xmlns=""/></a>)"));
}

TEST(Xml, RefusesEveryDocumentType) {
  for (const char* text : {"<!DOCTYPE a [<!ENTITY e SYSTEM 'absent.txt'>]><a>&e;</a>",
                           "<!DOCTYPE a SYSTEM 'absent.dtd'><a/>",
                           "<!DOCTYPE a [<!ENTITY e 'x'><!ENTITY f '&e;&e;'>]><a>&f;</a>"}) {
    EXPECT_THAT(refusal_of(text), HasSubstr("entities are never loaded"));
  }
}

TEST(Xml, NamesTheLimitThatIsPassed) {
  EXPECT_EQ(refusal_of(nested(max_depth)), "");
  EXPECT_THAT(refusal_of(nested(max_depth + 1)), HasSubstr("nested more than 64 deep"));
  EXPECT_THAT(refusal_of("<a>" + std::string(max_bytes, 'x') + "</a>"), HasSubstr("the limit is"));
  std::string crowded = "<a";
  for (int i = 0; i <= max_attributes; ++i) crowded += " k" + std::to_string(i) + "='>'";
  EXPECT_THAT(refusal_of(crowded + "/>"), HasSubstr("more than 128 attributes"));
  EXPECT_THAT(refusal_of("<a>\n<b></a>"), HasSubstr("at line 2"));
  EXPECT_THAT(refusal_of("<p:a/>"), HasSubstr("prefix"));
  EXPECT_THAT(refusal_of(" "), HasSubstr("empty"));
}

TEST(Xml, ReadsValuesInAnySpelling) {
  for (const char* text : {"30", " +30.0\n", "3E1", "030.", ".3e2"})
    EXPECT_EQ(number(text, ""), 30);
  for (const char* text : {"", "30,5", "INF", "NaN", "0x1E", "+-3"}) {
    EXPECT_THROW(number(text, ""), Malformed) << text;
  }
  EXPECT_TRUE(boolean(" 1 ", ""));
  EXPECT_THROW(boolean("True", ""), Malformed);
  EXPECT_THAT(words("\n a\tb  c "), ElementsAre("a", "b", "c"));
}

RC_GTEST_PROP(Xml, AnyTextStaysText, (const std::string& text)) {
  const Document document(outer("a"));
  document.root().set("k", text).set_text(text);
  const Document again = Document::parse(document.text());
  RC_ASSERT(again.root().children().empty());
  RC_ASSERT(again.root().text() == document.root().text());
  RC_ASSERT(again.root().attribute("k") == document.root().attribute("k"));
}

}  // namespace
}  // namespace dibit::wireline::xml
