/* The register map of ST's GG25L and STC3115, and what its values mean. */
#pragma once

#include "chips/details.h"
#include "chips/dump.h"

enum {
	REG_MODE = 0,
	REG_CTRL = 1,
	REG_SOC = 2,
	REG_COUNTER = 4,
	REG_CURRENT = 6,
	REG_VOLTAGE = 8,
	REG_TEMPERATURE = 10,
	REG_CC_ADJ_HIGH = 11,
	REG_VM_ADJ_HIGH = 12,
	REG_OCV = 13,
	REG_CC_CNF = 15,
	REG_VM_CNF = 17,
	REG_ALARM_SOC = 19,
	REG_ALARM_VOLTAGE = 20,
	REG_CURRENT_THRES = 21,
	REG_RELAX_COUNT = 22,
	REG_RELAX_MAX = 23,
	REG_ID = 24,
	REG_CC_ADJ_LOW = 25,
	REG_VM_ADJ_LOW = 26,
	ACC_CC_ADJ = 27,
	ACC_VM_ADJ = 29,
	STATUS_END = 31, /* not a register: no transfer may cross it */
	REG_RAM = 32,
	REG_OCVTAB = 48,
	MAP_END = 64,
};

#define MODE_VMODE BIT(0)
#define MODE_CLR_VM_ADJ BIT(1)
#define MODE_CLR_CC_ADJ BIT(2)
#define MODE_ALM_ENA BIT(3)
#define MODE_GG_RUN BIT(4)
#define MODE_FORCE_CC BIT(5)
#define MODE_FORCE_VM BIT(6)

#define MODE_MIXED (MODE_GG_RUN | MODE_ALM_ENA)
#define MODE_VOLTAGE (MODE_MIXED | MODE_VMODE)

#define CTRL_IO0DATA BIT(0)
#define CTRL_GG_RST BIT(1)
#define CTRL_GG_VM BIT(2)
#define CTRL_BATFAIL BIT(3)
#define CTRL_PORDET BIT(4)
#define CTRL_ALM_SOC BIT(5)
#define CTRL_ALM_VOLT BIT(6)

/*
 * All that is ever written to REG_CTRL. Its bits mean other things when written: a PORDET that was
 * read would reset the chip, and a low IO0DATA would hold the pin low. A 1 leaves BATFAIL alone.
 */
#define CTRL_START (CTRL_IO0DATA | CTRL_GG_RST)
#define CTRL_ACKNOWLEDGE (CTRL_IO0DATA | CTRL_BATFAIL)
#define CTRL_REWIND (CTRL_ACKNOWLEDGE | CTRL_GG_RST)
#define CTRL_SOFT_RESET (CTRL_IO0DATA | CTRL_PORDET)

#define GG25L_ID 0x14

#define SOC_PERCENT 512
#define SOC_FULL (100 * SOC_PERCENT)
#define SOC_READY_MS 100 /* after a write to REG_OCV */
#define COUNT_MS 500
#define CURRENT_STEP_NV 5880
#define VOLTAGE_STEP_UV 2200
#define OCV_STEP_UV 550
#define ALARM_SOC_STEP_PPM (PERCENT / 2)
#define ALARM_VOLTAGE_STEP_UV (8 * VOLTAGE_STEP_UV)
#define CURRENT_THRES_STEP_NV (8 * CURRENT_STEP_NV)

/* A copy of the registers, indexed by address. */
struct gg25l_image {
	uint8_t bytes[MAP_END];
};

/* 2 for a pair, which has its low byte first whatever the GG25L's datasheet says; else 1. */
unsigned gg25l_width(uint8_t reg);
uint16_t gg25l_get(const struct gg25l_image *image, uint8_t reg);
void gg25l_put(struct gg25l_image *image, uint8_t reg, uint16_t value);

/* From register values. They hold whether or not the chip fills the unused bits with the sign. */
int32_t gg25l_charge_ppm(uint16_t soc);
int32_t gg25l_voltage_uv(uint16_t voltage);
int32_t gg25l_ocv_uv(uint16_t ocv);
int32_t gg25l_current_ua(uint16_t current, int32_t sense_resistor_uohm);
int32_t gg25l_temperature_dc(uint16_t temperature);

#define REGISTER_NAME_SIZE 24

void gg25l_name(uint8_t reg, char name[static REGISTER_NAME_SIZE]);

/* Byte by byte, with the meaning of a pair beside its low byte. */
int gg25l_dump_image(const struct gg25l_image *image, const struct dump_sink *sink);

void gg25l_set_details(const struct gg25l_image *image, struct details *details);
