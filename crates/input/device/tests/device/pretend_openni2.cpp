// An OpenNI2 driver with pretend cameras, so that tests reach the real library's live path.
//
// Each camera is named for what it does. All start mirrored and at 320x240, and take any size.
// Unmirrored, the pixel in column x of frame k is 3000 + x + k % 100 millimetres.
//
//   steady    behaves
//   stubborn  stays mirrored, counts in 0.1 mm and pads its rows
//   fixed     stays at 320x240
//   freezes   repeats its fifth image until reopened
//   stalls    falls silent after five frames until reopened
//   unplugs   disconnects after five frames, and is back half a second later
//   slow      sends half the rate, and has no reading in two thirds of its pixels
//
// These are plugged in only when PRETEND_CAMERAS names them, and then those that it names are all:
//
//   calibrated     has an Astra's modes and no others, and a factory calibration
//   uncalibrated   the same, with NaN for a calibration and a field of view of 1 by 0.8 radians
//   hangs-opening  never opens
//   hangs-reading  stops its whole process after twenty frames
//   hangs-closing  falls silent after twenty frames, and never closes
//   crashes        kills its process after twenty frames
#include <atomic>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstring>
#include <sstream>
#include <string>
#include <thread>

#define XN_NEW(type, ...) new type(__VA_ARGS__)
#define XN_DELETE(pointer) delete pointer
#include <Driver/OniDriverAPI.h>

using namespace oni::driver;
using namespace std::chrono;

static void unplug(const std::string& name);

static OniVideoMode ASTRA_MODES[] = {{ONI_PIXEL_FORMAT_DEPTH_1_MM, 320, 240, 30},
                                     {ONI_PIXEL_FORMAT_DEPTH_1_MM, 320, 240, 60},
                                     {ONI_PIXEL_FORMAT_DEPTH_1_MM, 640, 480, 30},
                                     {ONI_PIXEL_FORMAT_DEPTH_100_UM, 640, 480, 30}};

static bool is_astra(const std::string& name) { return name == "calibrated" || name == "uncalibrated"; }

static void hang() {
    for (;;) std::this_thread::sleep_for(hours(1));
}

template <class T> static OniStatus give(const T& value, void* data) {
    std::memcpy(data, &value, sizeof value);
    return ONI_STATUS_OK;
}

class Stream : public StreamBase {
public:
    explicit Stream(std::string name) : name(name) {}
    ~Stream() override { stop(); }

    OniStatus start() override {
        running = true;
        thread = std::thread([this] { run(); });
        return ONI_STATUS_OK;
    }

    void stop() override {
        if (running && name == "hangs-closing") hang();
        running = false;
        if (thread.joinable()) thread.join();
    }

    int getRequiredFrameSize() override { return 2 * stride() * mode.resolutionY; }

    OniStatus getProperty(int id, void* data, int*) override {
        if (id == ONI_STREAM_PROPERTY_VIDEO_MODE) return give(mode, data);
        if (id == ONI_STREAM_PROPERTY_MIRRORING) return give(mirrored, data);
        if (id == ONI_STREAM_PROPERTY_HORIZONTAL_FOV && is_astra(name)) return give(1.0f, data);
        if (id == ONI_STREAM_PROPERTY_VERTICAL_FOV && is_astra(name)) return give(0.8f, data);
        if (id == ONI_STREAM_PROPERTY_CROPPING) return give(OniCropping{}, data);
        return ONI_STATUS_NOT_IMPLEMENTED;
    }

    OniStatus setProperty(int id, const void* data, int) override {
        if (id == ONI_STREAM_PROPERTY_VIDEO_MODE && is_astra(name)) {
            bool is_offered = false;
            for (auto& offered : ASTRA_MODES) is_offered |= !std::memcmp(&offered, data, sizeof offered);
            if (!is_offered) return ONI_STATUS_NOT_SUPPORTED;
        }
        if (id == ONI_STREAM_PROPERTY_VIDEO_MODE && name != "fixed") std::memcpy(&mode, data, sizeof mode);
        if (id == ONI_STREAM_PROPERTY_MIRRORING) std::memcpy(&mirrored, data, sizeof mirrored);
        if (name == "stubborn") mirrored = TRUE, mode.pixelFormat = ONI_PIXEL_FORMAT_DEPTH_100_UM;
        return ONI_STATUS_OK;
    }

private:
    int stride() const { return mode.resolutionX + (name == "stubborn" ? 3 : 0); }

    void run() {
        const microseconds period((name == "slow" ? 2000000 : 1000000) / mode.fps);
        const auto start = steady_clock::now();
        for (int k = 0; running; ++k) {
            std::this_thread::sleep_until(start + k * period);
            if (k == 5 && name == "unplugs") unplug(name);
            if (k >= 5 && (name == "stalls" || name == "unplugs")) continue;
            if (k == 20 && name == "hangs-reading") std::raise(SIGSTOP);
            if (k == 20 && name == "crashes") std::raise(SIGKILL);
            if (k >= 20 && name == "hangs-closing") continue;
            send(name == "freezes" && k > 4 ? 4 : k, 5000000000 + k * period.count());
        }
    }

    void send(int k, uint64_t micros) {
        OniFrame* frame = getServices().acquireFrame();
        if (!frame) return;
        const int width = mode.resolutionX, unit = mode.pixelFormat == ONI_PIXEL_FORMAT_DEPTH_1_MM ? 1 : 10;
        for (int y = 0; y < mode.resolutionY; ++y) {
            auto* row = static_cast<OniDepthPixel*>(frame->data) + y * stride();
            const bool blind = name == "slow" && y % 3 != 0;
            for (int x = 0; x < width; ++x) row[mirrored ? width - 1 - x : x] = blind ? 0 : (3000 + x + k % 100) * unit;
        }
        frame->sensorType = ONI_SENSOR_DEPTH;
        frame->videoMode = mode;
        frame->width = width;
        frame->height = mode.resolutionY;
        frame->stride = 2 * stride();
        frame->frameIndex = ++sent;
        frame->timestamp = micros;
        raiseNewFrame(frame);
        getServices().releaseFrame(frame);
    }

    std::string name;
    OniVideoMode mode{ONI_PIXEL_FORMAT_DEPTH_1_MM, 320, 240, 30};
    OniBool mirrored = TRUE;
    int sent = 0;
    std::atomic<bool> running{false};
    std::thread thread;
};

class Device : public DeviceBase {
public:
    explicit Device(std::string name) : name(name) {
        if (name == "hangs-opening") hang();
        if (is_astra(name)) sensor = {ONI_SENSOR_DEPTH, 4, ASTRA_MODES};
    }

    OniStatus getSensorInfoList(OniSensorInfo** sensors, int* count) override {
        *sensors = &sensor;
        *count = 1;
        return ONI_STATUS_OK;
    }

    OniStatus getProperty(int id, void* data, int* size) override {
        if (id == 14 && is_astra(name)) {
            const float calibration[30] = {name == "calibrated" ? 581.5f : NAN, 582.25f, 316.5f, 243.75f};
            return *size == sizeof calibration ? give(calibration, data) : ONI_STATUS_BAD_PARAMETER;
        }
        if (id != ONI_DEVICE_PROPERTY_SERIAL_NUMBER) return ONI_STATUS_NOT_IMPLEMENTED;
        std::strncpy(static_cast<char*>(data), name.c_str(), *size);
        return ONI_STATUS_OK;
    }

    StreamBase* createStream(OniSensorType) override { return new Stream(name); }
    void destroyStream(StreamBase* stream) override { delete stream; }

private:
    std::string name;
    OniVideoMode mode{ONI_PIXEL_FORMAT_DEPTH_1_MM, 320, 240, 30};
    OniSensorInfo sensor{ONI_SENSOR_DEPTH, 1, &mode};
};

class Driver : public DriverBase {
public:
    using DriverBase::DriverBase;

    OniStatus initialize(DeviceConnectedCallback connected, DeviceDisconnectedCallback disconnected,
                         DeviceStateChangedCallback changed, void* cookie) override {
        DriverBase::initialize(connected, disconnected, changed, cookie);
        const char* named = getenv("PRETEND_CAMERAS");
        std::istringstream names(named ? named : "steady,stubborn,fixed,freezes,stalls,unplugs,slow");
        for (std::string name; std::getline(names, name, ',');) plug(name, true);
        return ONI_STATUS_OK;
    }

    void plug(const std::string& name, bool in) {
        OniDeviceInfo info{};
        std::strcpy(info.uri, name.c_str());
        std::strcpy(info.name, "Pretend camera");
        in ? deviceConnected(&info) : deviceDisconnected(&info);
    }

    DeviceBase* deviceOpen(const char* uri, const char*) override { return new Device(uri); }
    void deviceClose(DeviceBase* device) override { delete device; }
    void shutdown() override {}
};

ONI_EXPORT_DRIVER(Driver)

static void unplug(const std::string& name) {
    std::thread([name] {
        static_cast<Driver*>(g_pDriver)->plug(name, false);
        std::this_thread::sleep_for(milliseconds(500));
        static_cast<Driver*>(g_pDriver)->plug(name, true);
    }).detach();
}
