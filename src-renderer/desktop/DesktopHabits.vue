<script setup lang="ts">
import { chooser } from '../service/chooser.ts'
import FileChooser from './FileChooser.vue'
</script>

<template>
  <FileChooser v-if="chooser" :dialog="chooser.dialog" @finish="chooser.finish" />
</template>
