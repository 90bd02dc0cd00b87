#include "npy.hpp"

#include <algorithm>
#include <bit>
#include <charconv>

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

constexpr std::string_view npy_magic = "\x93NUMPY";
constexpr const char* npy_damaged = "it starts like a .npy file, but is cut off or damaged";

std::uint64_t unsigned_from(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value = value << 8U | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  return value;
}

/// A type such as '<f8'.
class NpyType {
 public:
  explicit NpyType(std::string_view code) : code_(code) {
    const std::string_view kind = code.substr(std::min<std::size_t>(code.size(), 1));
    if (std::ranges::count(std::array{"f4", "f8", "i4", "i8"}, kind) == 0 ||
        (code[0] != '<' && code[0] != '>'))
      throw InputError("it holds the type " + excerpt(code) +
                       "; save float64 or float32, or text for more digits");
  }

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(code_[2] - '0'); }

  [[nodiscard]] std::string text_of(std::string_view bytes) const {
    const std::uint64_t wide = unsigned_from(bytes.substr(0, size()), code_[0] == '>');
    const auto narrow = static_cast<std::uint32_t>(wide);
    const bool is_wide = size() == sizeof(wide);
    if (code_[1] == 'i')
      return is_wide ? std::to_string(std::bit_cast<std::int64_t>(wide))
                     : std::to_string(std::bit_cast<std::int32_t>(narrow));
    return fmt::format(
        "{:.13a}", is_wide ? std::bit_cast<double>(wide) : double{std::bit_cast<float>(narrow)});
  }

 private:
  std::string_view code_;
};

/// What follows a key of the header, which is a Python dictionary.
std::string_view npy_entry(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(fmt::format("'{}'", key)));
  if (colon == std::string_view::npos) throw InputError(npy_damaged);
  return trim(header.substr(colon + 1));
}

/// The strings of a 'descr': one type, or a name and a type for each field.
std::vector<std::string_view> npy_strings(std::string_view descr) {
  descr = descr.substr(0, descr.starts_with('[') ? descr.find(")]") : descr.find(','));
  std::vector<std::string_view> strings;
  for (std::size_t open = 0; (open = descr.find('\'', open)) != std::string_view::npos;) {
    const std::size_t close = descr.find('\'', open + 1);
    if (close == std::string_view::npos) break;
    strings.push_back(descr.substr(open + 1, close - open - 1));
    open = close + 1;
  }
  if (strings.empty() || (strings.size() > 1 && strings.size() % 2 != 0))
    throw InputError(npy_damaged);
  return strings;
}

std::vector<std::size_t> npy_shape(std::string_view text) {
  std::vector<std::size_t> shape;
  text = text.substr(0, text.find(')'));
  for (std::size_t at = 0; (at = text.find_first_of("0123456789", at)) != std::string_view::npos;) {
    const auto [end, error] =
        std::from_chars(text.data() + at, text.data() + text.size(), shape.emplace_back());
    if (error != std::errc()) throw InputError(npy_damaged);
    at = static_cast<std::size_t>(end - text.data());
  }
  return shape;
}

}  // namespace

bool is_npy(std::string_view bytes) { return bytes.starts_with(npy_magic); }

std::string npy_as_text(std::string_view bytes) {
  const auto take = [&](std::size_t count) {
    if (count > bytes.size()) throw InputError(npy_damaged);
    return std::exchange(bytes, bytes.substr(count)).substr(0, count);
  };
  take(npy_magic.size());
  const bool is_version_one = take(2)[0] == 1;
  const std::string_view header = take(unsigned_from(take(is_version_one ? 2 : 4), false));
  const std::vector<std::string_view> strings = npy_strings(npy_entry(header, "descr"));
  std::vector<std::size_t> shape = npy_shape(npy_entry(header, "shape"));
  if (shape.empty() || shape.size() > (strings.size() > 1 ? 1 : 2))
    throw InputError(fmt::format("it has {} dimensions; save a table or a list", shape.size()));
  shape.resize(2, 1);

  std::vector<NpyType> types;
  std::vector<std::string> names;
  std::size_t item_size = 0;
  for (std::size_t i = strings.size() > 1 ? 1 : 0; i < strings.size(); i += 2) {
    item_size += types.emplace_back(strings[i]).size();
    if (i > 0) names.emplace_back(strings[i - 1]);
  }
  const auto [rows, columns] = std::pair(shape[0], shape[1]);
  if (rows == 0 || columns == 0) throw InputError("the array is empty");
  if (bytes.size() / item_size / rows != columns || bytes.size() != rows * columns * item_size)
    throw InputError(npy_damaged);

  const bool by_columns = npy_entry(header, "fortran_order").starts_with("True");
  std::string text = names.empty() ? "" : join(names, "\t") + "\n";
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      std::size_t at = item_size * (by_columns ? column * rows + row : row * columns + column);
      for (const NpyType& type : types)
        text.append(type.text_of(bytes.substr(std::exchange(at, at + type.size())))) += '\t';
    }
    text.back() = '\n';
  }
  return text;
}

}  // namespace balfem::formats
