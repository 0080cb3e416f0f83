#include "wireline/http/codec.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

namespace dibit::wireline::http {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(HttpCodec, WaitsForTheWholeResponse) {
  for (const std::string bytes :
       {"HTTP/1.1 200 OK\r\nLocation: /a%2Fb\r\ncontent-length: 5\r\n\r\nhello",
        "HTTP/1.1 100 Continue\r\nA: b\r\n\r\nHTTP/1.1 200\r\nLocation: /a%2Fb\r\n"
        "Transfer-Encoding: chunked\r\n\r\n2\r\nhe\r\n3\r\nllo\r\n0\r\n\r\n"}) {
    for (std::size_t size = 1; size < bytes.size(); ++size) {
      EXPECT_FALSE(read_response(bytes.substr(0, size), false)) << size;
    }
    const Response whole = read_response(bytes, false).value();
    EXPECT_EQ(whole.status, 200);
    EXPECT_EQ(whole.body, "hello");
    EXPECT_EQ(whole.header("location"), "/a%2Fb");
  }
}

TEST(HttpCodec, TakesATrailerA304WithALengthAndASecondQuestionMark) {
  const std::string chunked = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n";
  EXPECT_EQ(read_response(chunked + "2;a=b\r\nhe\r\n0\r\nX: y\r\n\r\n", false).value().body, "he");
  EXPECT_EQ(read_response("HTTP/1.1 304 Same\r\nContent-Length: 9\r\n\r\n", false).value().status,
            304);
  EXPECT_TRUE(read_response("HTTP/1.1 204 \r\nTransfer-Encoding: chunked\r\n\r\n", false));
  EXPECT_EQ(read_request("GET /a?b=c?d HTTP/1.1\r\n\r\n").value().target, "/a?b=c?d");
  for (const char* broken : {"2\r\nhello\r\n3\r\nabc\r\n0\r\n\r\n", "2\r\nhe\r"})
    EXPECT_THROW(read_response(chunked + broken, true), Malformed) << broken;
}

TEST(HttpCodec, ABodyWithoutALengthEndsWithTheConnection) {
  const std::string bytes = "HTTP/1.0 404 Not Found\r\n\r\ngone";
  EXPECT_FALSE(read_response(bytes, false));
  EXPECT_EQ(read_response(bytes, true)->body, "gone");
}

TEST(HttpCodec, ReadsTheBodyOfAGetAndAPostWithoutOne) {
  const Request get =
      read_request("GET /q%2F?a=1+2&b HTTP/1.1\r\nContent-Length: 2\r\n\r\n{}").value();
  EXPECT_EQ(get.body, "{}");
  EXPECT_EQ(get.path(), "/q%2F");
  EXPECT_EQ(get.query(), (Pairs{{"a", "1 2"}, {"b", ""}}));
  EXPECT_EQ(read_request("POST https://a.example/b HTTP/1.1\r\n\r\n")->target,
            "https://a.example/b");
  EXPECT_TRUE(awaits_continue("POST / HTTP/1.1\r\nExpect: 100-continue\r\n\r\n"));
}

TEST(HttpCodec, NamesWhatIsWrong) {
  const std::string ok = "HTTP/1.1 200 OK\r\n";
  for (const auto& [bytes, cause] : Pairs{
           {"SIP/2.0 200 OK\r\n", "not well-formed HTTP: 'SIP/2.0 200 OK'"},
           {ok + "Content-Length: 1048577\r\n\r\n", "longer than the limit"},
           {ok + "\r\n" + std::string(max_body_bytes + 1, 'x'), "longer than the limit"},
           {ok + "Content-Length: -1\r\n\r\n", "Content-Length is '-1'"},
           {ok + "Content-Length: 9\r\n\r\nshort", "in the middle of the HTTP body"},
           {ok + std::string(max_head_bytes, 'x'), "head is longer"},
           {"HTTP/1.1 200 " + std::string(5000, 'x') + "\r\n\r\n", "first HTTP line is longer"}}) {
    const std::string input = bytes;
    EXPECT_THAT([&] { read_response(input, true); }, ThrowsMessage<Malformed>(HasSubstr(cause)));
  }
  EXPECT_THROW(read_request("INVITE sip:a@b SIP/2.0\r\n\r\n"), Malformed);
}

TEST(HttpCodec, AValueCannotStartAHeader) {
  const Request request = post("a\r\nInjected: b", "");
  EXPECT_FALSE(read_request(to_bytes(request))->header("Injected"));
}

TEST(HttpUrl, IsReadStrictly) {
  EXPECT_EQ(Url::parse("HTTPS://Lis.Example?a#b").text(), "https://lis.example:443/?a");
  EXPECT_EQ(Url::parse("http://[::1]:8/x").host, "::1");
  for (const char* text : {"127.0.0.1", "ftp://a/", "http://", "http://a:65536/", "http://a:1@b/",
                           "http://a@b/", "http://a\\b/", "http://a/ b"}) {
    EXPECT_THROW(Url::parse(text), InputError) << text;
  }
}

RC_GTEST_PROP(HttpCodec, AnyBodyComesBack, (const std::string& name, const std::string& value)) {
  const Pairs form{{name, value}};
  RC_ASSERT(decode_form(encode_form(form)) == form);
  RC_ASSERT(read_request(to_bytes(post("a/b", value)))->body == value);
  RC_ASSERT(read_response(to_bytes(response(200, "a/b", value)), false)->body == value);
}

}  // namespace
}  // namespace dibit::wireline::http
