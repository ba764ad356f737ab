// A stand-in for the Orbbec SDK v2, for what its real library does only with a camera attached.
//
// PRETEND_CAMERAS names those that are plugged in. Each name is also a serial number.
//
//   femto    has a Femto's modes and an eight-term lens
//   gemini   has only packed formats, and was left as a secondary: it sends nothing until that is changed
//   bolt     logs that an extension is missing, and then fails with another message
//
// A fourth, mega, is like the first, and opens at 127.0.0.1:8090. No socket is involved.
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>
#include <thread>
#include <vector>

using namespace std::chrono;

#pragma pack(push, 1)
struct Intrinsic { float fx, fy, cx, cy; int16_t width, height; };
struct Distortion { float k1, k2, k3, k4, k5, k6, p1, p2; int model; };
struct Sync { int mode, depth_delay, colour_delay, image_delay; bool sends; int out_delay, frames; };
#pragma pack(pop)

enum { FREE_RUN = 1, STANDALONE = 2, PRIMARY = 4, SECONDARY = 8, SECONDARY_SYNCED = 16, Y16 = 8, RLE = 21 };

using Error = std::string;
using Names = std::vector<std::string>;
struct Profile { uint32_t width, height, fps; int format; };
struct Device { std::string name; Sync sync; };
struct Pipeline { Device* device; Profile profile; steady_clock::time_point start; uint32_t sent; };
struct Frame { Profile profile; uint64_t micros; std::vector<uint16_t> pixels; };

static void (*log_line)(int, const char*, void*);

static Device* open(const std::string& name) {
    return new Device{name, {name == "gemini" ? SECONDARY_SYNCED : FREE_RUN, 0, 0, 0, false, 0, 1}};
}

extern "C" {
const char* ob_error_get_message(Error* error) { return error->c_str(); }
void ob_delete_error(Error* error) { delete error; }
void ob_set_logger_to_callback(int, decltype(log_line) callback, void*, Error**) { log_line = callback; }
void* ob_create_context_with_config(const char*, Error**) { return &log_line; }

Names* ob_query_device_list(void*, Error**) {
    auto* names = new Names;
    std::istringstream plugged(getenv("PRETEND_CAMERAS") ? getenv("PRETEND_CAMERAS") : "");
    for (std::string name; std::getline(plugged, name, ',');) names->push_back(name);
    return names;
}
void ob_delete_device_list(Names* names, Error**) { delete names; }
uint32_t ob_device_list_get_count(Names* names, Error**) { return names->size(); }
const char* ob_device_list_get_device_name(Names*, uint32_t, Error**) { return "Pretend Orbbec"; }
const char* ob_device_list_get_device_uid(Names* names, uint32_t at, Error**) { return (*names)[at].c_str(); }
const char* ob_device_list_get_device_serial_number(Names* names, uint32_t at, Error**) { return (*names)[at].c_str(); }
Device* ob_device_list_get_device_by_uid(Names*, const char* uid, Error**) { return open(uid); }

Device* ob_create_playback_device(const char*, Error** error) { return *error = new Error("no files here"), nullptr; }
Device* ob_create_net_device(void*, const char* host, uint16_t port, Error** error) {
    if (host == std::string("127.0.0.1") && port == 8090) return open("mega");
    return *error = new Error("connection refused"), nullptr;
}
void ob_delete_device(Device* device, Error**) { delete device; }
Device* ob_device_get_device_info(Device* device, Error**) { return device; }
void ob_delete_device_info(Device*, Error**) {}
const char* ob_device_info_get_name(Device*, Error**) { return "Pretend Orbbec"; }
const char* ob_device_info_get_serial_number(Device* device, Error**) { return device->name.c_str(); }
void ob_device_set_bool_property(Device*, int, bool, Error**) {}
bool ob_device_get_bool_property(Device*, int, Error**) { return false; }

uint16_t ob_device_get_supported_multi_device_sync_mode_bitmap(Device* device, Error**) {
    return FREE_RUN | STANDALONE | PRIMARY | (device->name == "gemini" ? SECONDARY_SYNCED : SECONDARY);
}
Sync ob_device_get_multi_device_sync_config(Device* device, Error**) { return device->sync; }
void ob_device_set_multi_device_sync_config(Device* device, const Sync* sync, Error**) { device->sync = *sync; }

Pipeline* ob_create_pipeline_with_device(Device* device, Error**) { return new Pipeline{device, {}, {}, 0}; }
void ob_delete_pipeline(Pipeline* pipeline, Error**) { delete pipeline; }
std::vector<Profile>* ob_pipeline_get_stream_profile_list(Pipeline* pipeline, int, Error** error) {
    if (pipeline->device->name == "bolt") {
        log_line(2, "[01/02 03:04:05.678][warning][9][Loader.cpp:1] no /opt/extensions/depthengine/libdepthengine.so", nullptr);
        return *error = new Error("there is no depth sensor"), nullptr;
    }
    if (pipeline->device->name == "gemini") return new std::vector<Profile>{{1280, 800, 30, RLE}, {640, 400, 30, RLE}};
    return new std::vector<Profile>{{1024, 1024, 15, Y16}, {640, 576, 15, Y16}, {640, 576, 30, Y16}, {320, 288, 30, Y16}};
}
void ob_delete_stream_profile_list(std::vector<Profile>* list, Error**) { delete list; }
uint32_t ob_stream_profile_list_get_count(std::vector<Profile>* list, Error**) { return list->size(); }
Profile* ob_stream_profile_list_get_profile(std::vector<Profile>* list, int at, Error**) { return new Profile((*list)[at]); }
void ob_delete_stream_profile(Profile* profile, Error**) { delete profile; }
int ob_stream_profile_get_format(Profile* profile, Error**) { return profile->format; }
uint32_t ob_video_stream_profile_get_width(Profile* profile, Error**) { return profile->width; }
uint32_t ob_video_stream_profile_get_height(Profile* profile, Error**) { return profile->height; }
uint32_t ob_video_stream_profile_get_fps(Profile* profile, Error**) { return profile->fps; }
Intrinsic ob_video_stream_profile_get_intrinsic(Profile* profile, Error**) {
    const float focal = profile->width * 0.7875f;
    return {focal, focal, profile->width / 2.f + 3, profile->height / 2.f - 2, int16_t(profile->width), int16_t(profile->height)};
}
Distortion ob_video_stream_profile_get_distortion(Profile* profile, Error**) {
    if (profile->format == RLE) return {0, 0, 0, 0, 0, 0, 0, 0, 3};
    return {5.5f, 3.5f, 0.18f, 5.8f, 5.3f, 0.95f, 1e-4f, -2e-4f, 4};
}

Profile* ob_create_config(Error**) { return new Profile{}; }
void ob_delete_config(Profile* config, Error**) { delete config; }
void ob_config_enable_stream_with_stream_profile(Profile* config, Profile* profile, Error**) { *config = *profile; }
void ob_pipeline_start_with_config(Pipeline* pipeline, Profile* config, Error**) {
    *pipeline = {pipeline->device, *config, steady_clock::now(), 0};
}
void ob_pipeline_stop(Pipeline*, Error**) {}

Frame* ob_pipeline_wait_for_frameset(Pipeline* pipeline, uint32_t wait_ms, Error**) {
    const Profile& profile = pipeline->profile;
    if (pipeline->device->sync.mode == SECONDARY_SYNCED) return std::this_thread::sleep_for(milliseconds(wait_ms)), nullptr;
    const microseconds due(uint64_t(++pipeline->sent) * 1000000 / profile.fps);
    std::this_thread::sleep_until(pipeline->start + due);
    return new Frame{profile, uint64_t(due.count()), std::vector<uint16_t>(profile.width * profile.height, 3000 + pipeline->sent % 7)};
}
Frame* ob_frameset_get_depth_frame(Frame* set, Error**) { return new Frame(std::move(*set)); }
void ob_delete_frame(Frame* frame, Error**) { delete frame; }
int ob_frame_get_format(Frame*, Error**) { return Y16; }
uint64_t ob_frame_get_timestamp_us(Frame* frame, Error**) { return frame->micros; }
const void* ob_frame_get_data(Frame* frame, Error**) { return frame->pixels.data(); }
uint32_t ob_frame_get_data_size(Frame* frame, Error**) { return 2 * frame->pixels.size(); }
uint32_t ob_video_frame_get_width(Frame* frame, Error**) { return frame->profile.width; }
uint32_t ob_video_frame_get_height(Frame* frame, Error**) { return frame->profile.height; }
float ob_depth_frame_get_value_scale(Frame*, Error**) { return 1; }
}
