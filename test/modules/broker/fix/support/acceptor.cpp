// A QuickFIX acceptor that a test steers. QuickFIX runs the session and checks each message against a dictionary;
// what to answer is the test's business. Messages are written with | for the separator.
//
// Arguments: the settings file.
// It prints: PORT n, LOGON, LOGOUT, APP message (what passed the checks), SENT message (its own session messages), DONE.
// It reads:  send fields, skip n, logout, logon.
#include <arpa/inet.h>
#include <dlfcn.h>
#include <quickfix/Application.h>
#include <quickfix/MessageStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketAcceptor.h>

#include <algorithm>
#include <mutex>
#include <sstream>

static void say(std::string line) {
  static std::mutex turn;
  std::replace(line.begin(), line.end(), '\x01', '|');
  std::lock_guard<std::mutex> hold(turn);
  std::cout << line << std::endl;
}

static int listeningPort = 0;

// QuickFIX would listen on every interface. This stands in for the C library's function, and takes a free loopback port.
extern "C" int bind(int descriptor, const sockaddr*, socklen_t) noexcept {
  static auto original = reinterpret_cast<decltype(&bind)>(dlsym(RTLD_NEXT, "bind"));
  sockaddr_in local{};
  local.sin_family = AF_INET;
  inet_pton(AF_INET, "127.0.0.1", &local.sin_addr);
  socklen_t size = sizeof local;
  const int result = original(descriptor, reinterpret_cast<sockaddr*>(&local), size);
  getsockname(descriptor, reinterpret_cast<sockaddr*>(&local), &size);
  listeningPort = ntohs(local.sin_port);
  return result;
}

class Bridge : public FIX::NullApplication {
 public:
  explicit Bridge(const FIX::Dictionary& settings) : password(settings.has("Password") ? settings.getString("Password") : "") {}

 private:
  const std::string password;

  void onLogon(const FIX::SessionID&) override { say("LOGON"); }
  void onLogout(const FIX::SessionID&) override { say("LOGOUT"); }
  void toAdmin(FIX::Message& message, const FIX::SessionID&) override { say("SENT " + message.toString()); }
  void fromApp(const FIX::Message& message, const FIX::SessionID&) throw() override { say("APP " + message.toString()); }

  void fromAdmin(const FIX::Message& message, const FIX::SessionID& session) throw(FIX::RejectLogon) override {
    if (password.empty() || message.getHeader().getField(FIX::FIELD::MsgType) != "A") return;
    const int tag = session.getBeginString() == "FIX.4.2" ? FIX::FIELD::RawData : FIX::FIELD::Password;
    if (!message.isSetField(tag) || message.getField(tag) != password) throw FIX::RejectLogon("wrong password");
  }
};

static FIX::Message messageOf(const std::string& fields) {
  FIX::Message message;
  std::istringstream stream(fields);
  for (std::string tag, value; std::getline(stream, tag, '=') && std::getline(stream, value, '|');) {
    const int number = std::stoi(tag);
    if (FIX::Message::isHeaderField(number)) message.getHeader().setField(number, value);
    else message.setField(number, value);
  }
  return message;
}

int main(int, char** argv) {
  FIX::SessionSettings settings(argv[1]);
  Bridge bridge(settings.get());
  FIX::MemoryStoreFactory store;
  FIX::SocketAcceptor acceptor(bridge, store, settings);
  acceptor.start();
  FIX::Session& session = *FIX::Session::lookupSession(*settings.getSessions().begin());
  say("PORT " + std::to_string(listeningPort));

  for (std::string verb, rest; std::cin >> verb && std::getline(std::cin, rest); say("DONE")) {
    if (verb == "send") {
      FIX::Message message = messageOf(rest.substr(1));
      session.send(message);
    } else if (verb == "skip") session.setNextSenderMsgSeqNum(session.getExpectedSenderNum() + std::stoi(rest));
    else if (verb == "logout") session.logout("closing time");
    else if (verb == "logon") session.logon();
  }
  _Exit(0);
}
